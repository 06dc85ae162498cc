'use client'
import { useMutation } from '@tanstack/react-query'
import { Wrench } from 'lucide-react'
import type { MouseEvent } from 'react'
import { toast } from 'sonner'
import type { Edit } from '../../server/model/edit.ts'
import type { Fix } from '../../server/model/finding.ts'
import { api, read } from '../api/client.ts'
import { useReview } from '../review/use-review.ts'
import { Button } from '../ui/button.tsx'

interface FixButtonProps {
  fix: Fix
  /** Takes the fix's edits, in place of the review dialog. */
  onEdits?: (edits: Edit[]) => void
}

export function FixButton({ fix: { label, edits, folders = [] }, onEdits }: FixButtonProps) {
  const review = useReview()
  const create = useMutation({
    meta: { changes: ['files'] },
    mutationFn: () => read(api.folders.$post({ json: { folders } })),
    onSuccess: () => toast.success(`Created ${folders.join(', ')}`),
  })
  function fix({ detail: clicks }: MouseEvent) {
    // By the second click of a double click, the next finding's fix may stand in this place.
    if (clicks > 1) return
    if (folders.length > 0) create.mutate()
    if (edits.length === 0) return
    if (onEdits) onEdits(edits)
    else review({ title: label, message: label, edits })
  }
  return (
    <Button
      needs="editor"
      size="sm"
      icon={Wrench}
      busy={create.isPending}
      onClick={fix}
      className="max-w-full"
    >
      <span className="truncate">{label}</span>
    </Button>
  )
}
