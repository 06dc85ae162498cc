'use client'
import { useDrafts, useOwnDraft } from '../draft/use-draft.ts'
import { Segmented } from '../ui/segmented.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

const configs = [
  { value: 'live', label: 'Live' },
  { value: 'draft', label: 'With the draft' },
] as const

/** The draft that the URL asks about, unless it has been applied or discarded since. */
export function useDraftId(): string | undefined {
  const [query] = useQueryString()
  const id = query.get('draftId') ?? undefined
  const drafts = useDrafts().data
  return !drafts || drafts.some((draft) => draft.id === id) ? id : undefined
}

/** Chooses which config a page explains. It shows only while there is a draft. */
export function DraftSwitch() {
  const [, setQuery] = useQueryString()
  const chosen = useDraftId()
  const own = useOwnDraft()?.id
  const draftId = chosen ?? own
  if (!draftId) return null
  return (
    <Segmented
      label="Config"
      options={configs}
      value={chosen ? 'draft' : 'live'}
      onChange={(config) => setQuery({ draftId: config === 'draft' ? draftId : null })}
    />
  )
}
