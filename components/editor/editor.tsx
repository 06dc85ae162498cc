'use client'
import { useQueryClient } from '@tanstack/react-query'
import { Code, ListChecks } from 'lucide-react'
import dynamic from 'next/dynamic'
import { useId, useMemo, type ReactNode } from 'react'
import { vhostLabel } from '../../server/model/label.ts'
import type { Applied } from '../../server/model/review.ts'
import { checksOf } from '../answer/edit-checks.tsx'
import { useMay } from '../auth/only.tsx'
import { useReview } from '../review/use-review.ts'
import { SectionList } from '../sections/section-list.tsx'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Form } from '../ui/form.tsx'
import { Skeleton } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { SaveBar } from '../ui/save-bar.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { ConflictNotice } from './conflict-notice.tsx'
import { EditorContext } from './editor-context.ts'
import { isPremature } from './remarks.ts'
import { SidePanel } from './side-panel.tsx'
import type { Subject } from './unsaved.ts'
import { useRemarks } from './use-remarks.ts'
import { useUnsaved } from './use-unsaved.ts'
import { useView } from './use-view.ts'

const TextView = dynamic(async () => (await import('./text-view.tsx')).TextView, {
  loading: Skeleton,
})

const views = [
  { value: 'forms', label: 'Forms', icon: ListChecks },
  { value: 'text', label: 'Text', icon: Code },
] as const

interface EditorProps {
  /** Must keep its identity between renders. */
  subject: Subject
  /** Names the unsaved edit, which is kept for as long as the tab is open. */
  storageKey: string
  /** `applied` is null when the edit went into the draft. */
  onSaved?: (applied: Applied | null) => void
  /** The form of the common fields, above the sections. */
  children: ReactNode
}

export function Editor({ subject, storageKey, onSaved, children }: EditorProps) {
  const [formId, client, review] = [useId(), useQueryClient(), useReview()]
  const unsaved = useUnsaved(subject, storageKey)
  const { fields, edits, dirty, drafted, outdated, discard } = unsaved
  const unread = unsaved.typed?.read === false
  const { view, setView, target, reveal } = useView(unread)
  const check = useRemarks(edits, subject.id, fields)
  const mayEdit = useMay()('editor')
  const offersListener = unsaved.missing.length > 0
  const remarks = useMemo(
    () =>
      check.remarks.filter(
        (one) =>
          !isPremature(one, fields.directives) && !(offersListener && one.code === 'no-listener'),
      ),
    [check.remarks, fields.directives, offersListener],
  )

  async function finish(applied: Applied | null) {
    // The edit stays on screen until what was stored can take its place.
    const queryKey = [applied ? (subject.kind === 'main' ? 'main' : 'vhost') : 'drafts'] as const
    await client.refetchQueries({ queryKey, type: 'active' })
    discard()
    onSaved?.(applied)
  }

  function save() {
    const fault = check.settled && remarks.find(({ code }) => code === 'invalid')?.place
    if (fault) return reveal(fault)
    const label = vhostLabel(subject.kind === 'main' ? null : fields)
    review({
      title: `${subject.kind === 'new' ? 'Add' : 'Change'} ${label}`,
      edits: unsaved.ownEdits,
      drafted,
      check: () => checksOf({ edits, vhostId: subject.id }),
      onApplied: finish,
      onDrafted: () => finish(null),
    })
  }

  return (
    <EditorContext value={{ ...unsaved, remarks, reveal }}>
      {!mayEdit && <Notice>As a viewer, you can read this but not change it.</Notice>}
      {outdated && <ConflictNotice />}
      {drafted && <Notice tone="accent">This includes edits from your draft, not yet live.</Notice>}
      {unsaved.draftInConflict && (
        <Notice
          tone="warning"
          actions={
            <ButtonLink size="sm" href="/draft/">
              Settle the conflict
            </ButtonLink>
          }
        >
          Your draft’s edits of this are in conflict, and aren’t shown here. They are kept.
        </Notice>
      )}
      <Segmented label="View" value={view} options={views} onChange={setView} />
      <div className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_24rem]">
        <Form
          id={formId}
          onSubmit={save}
          onInvalidCapture={({ target }) => {
            if (target instanceof Element) target.closest('details')?.setAttribute('open', '')
          }}
          className="flex min-w-0 flex-col gap-4"
        >
          {view === 'text' ? (
            <TextView target={target} />
          ) : (
            <>
              <fieldset disabled={!mayEdit} className="contents">
                {children}
                <SectionList />
              </fieldset>
            </>
          )}
        </Form>
        <SidePanel besideForms={view === 'forms'} />
      </div>
      <SaveBar status={outdated ? 'Merge both edits first' : dirty ? 'Unsaved changes' : ''}>
        {dirty && (
          <Button variant="ghost" onClick={discard}>
            Discard
          </Button>
        )}
        <Button
          needs="editor"
          type="submit"
          form={formId}
          variant="primary"
          disabled={outdated || unread}
        >
          Review changes
        </Button>
      </SaveBar>
    </EditorContext>
  )
}
