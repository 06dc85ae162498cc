'use client'
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query'
import { Undo2 } from 'lucide-react'
import { useState } from 'react'
import { toast } from 'sonner'
import { sitesInWords, type FileChange, type UsingSites } from '../../server/model/file-change.ts'
import { api, read } from '../api/client.ts'
import { BrokenSites, breaksSites } from '../certificates/broken-sites.tsx'
import { Author } from '../people/author.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Notice } from '../ui/notice.tsx'
import { Time } from '../ui/time.tsx'

const route = api['file-changes']
const STEP = 5
const MOST = 1000

type Listed = FileChange & { sites: UsingSites }
type Subject = Partial<Pick<FileChange, 'kind' | 'name'>>

function UndoDialog({ change, onClose }: { change: Listed; onClose: () => void }) {
  const { id, message, sites } = change
  const undo = useMutation({
    meta: { changes: ['passwords', 'certificates'], showsOwnError: true },
    mutationFn: (force: boolean) =>
      read(route[':id'].undo.$post({ param: { id: String(id) }, query: { force: String(force) } })),
    onSuccess() {
      toast.success('Undone')
      onClose()
    },
  })
  const reach = sites.length > 0 ? `It takes effect at once on ${sitesInWords(sites)}.` : ''
  const buttons = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      {!breaksSites(undo.error) && (
        <Button variant="primary" busy={undo.isPending} onClick={() => undo.mutate(false)}>
          Undo it
        </Button>
      )}
    </>
  )
  return (
    <Dialog
      title="Undo this change?"
      description={`${message}. ${reach}`}
      footer={buttons}
      onClose={onClose}
    >
      {breaksSites(undo.error) ? (
        <BrokenSites error={undo.error} onForce={() => undo.mutate(true)} />
      ) : (
        undo.error && <Notice tone="danger">{undo.error.message}</Notice>
      )}
    </Dialog>
  )
}

function useFileChanges(subject: Subject) {
  const [limit, setLimit] = useState(STEP)
  const query = { ...subject, limit: String(limit) }
  const { data } = useQuery({
    queryKey: ['file-changes', query],
    queryFn: () => read(route.$get({ query })),
    placeholderData: keepPreviousData,
  })
  const hasMore = limit < Math.min(data?.total ?? 0, MOST)
  return { items: data?.items, more: hasMore ? () => setLimit(Math.min(limit * 4, MOST)) : null }
}

function ChangeList({ items = [], more }: ReturnType<typeof useFileChanges>) {
  const [undoing, setUndoing] = useState<Listed | null>(null)
  return (
    <>
      <ul aria-label="Changes" className="divide-y">
        {items.map((change) => (
          <li key={change.id} className="flex items-center justify-between gap-3 py-1.5">
            <div className="min-w-0 wrap-anywhere">
              <p className="line-clamp-2">{change.message}</p>
              <p className="text-xs text-muted">
                <Author author={change.author} token={change.token} /> ·{' '}
                <Time at={change.createdAt} />
              </p>
            </div>
            <Button
              needs="editor"
              size="sm"
              variant="ghost"
              icon={Undo2}
              onClick={() => setUndoing(change)}
            >
              Undo
            </Button>
          </li>
        ))}
      </ul>
      {more && (
        <Button size="sm" variant="ghost" onClick={more}>
          Show older changes
        </Button>
      )}
      {undoing && <UndoDialog change={undoing} onClose={() => setUndoing(null)} />}
    </>
  )
}

function ChangesOf(subject: Subject) {
  const changes = useFileChanges(subject)
  if (changes.items?.length === 0) return <p className="text-muted">None is recorded.</p>
  return <ChangeList {...changes} />
}

/** The changes to one password file or certificate. They are fetched once it is unfolded. */
export function FileChangesFold(subject: Required<Subject>) {
  const [open, setOpen] = useState(false)
  return (
    <details className="w-full text-xs/5" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary className="w-fit cursor-pointer text-muted">Earlier changes</summary>
      {open && <ChangesOf {...subject} />}
    </details>
  )
}

export function FileChangesCard() {
  const changes = useFileChanges({})
  if (!changes.items?.length) return null
  return (
    <Card
      title="Password files and certificates"
      description="These change at once, and no rollback of the config takes them back."
    >
      <ChangeList {...changes} />
    </Card>
  )
}
