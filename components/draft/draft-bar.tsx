'use client'
import { FilePen } from 'lucide-react'
import { usePathname } from 'next/navigation'
import { Badge } from '../ui/badge.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { count } from '../ui/count.ts'
import { useOwnDraft } from './use-draft.ts'

export function DraftBar() {
  const draft = useOwnDraft()
  const pathname = usePathname()
  if (!draft || pathname.startsWith('/draft')) return null
  return (
    <section
      aria-label="Draft"
      className="flex items-center gap-2 border-b bg-accent-soft px-4 py-1.5 md:px-8"
    >
      <FilePen className="size-3.5 shrink-0 text-accent" />
      <p className="min-w-0 flex-1">
        Your draft holds {count(draft.edits.length, 'edit')}, not yet live.
      </p>
      {draft.conflicts.length > 0 && <Badge tone="warning">Conflict</Badge>}
      <ButtonLink size="sm" href="/draft/">
        Review draft
      </ButtonLink>
    </section>
  )
}
