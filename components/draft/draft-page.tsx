'use client'
import { useMutation } from '@tanstack/react-query'
import { FilePen, Route, Trash2 } from 'lucide-react'
import Link from 'next/link'
import { useReducer } from 'react'
import { creditInWords } from '../../server/model/caller.ts'
import type { Draft } from '../../server/model/draft.ts'
import { api, read } from '../api/client.ts'
import { href } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { count } from '../ui/count.ts'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Time } from '../ui/time.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { DraftConflicts, DraftEdits } from './draft-edits.tsx'
import { Only } from '../auth/only.tsx'
import { DraftReview } from './draft-review.tsx'
import { useDrafts, useOwnDraft } from './use-draft.ts'

function DraftActions({ draft: { id, edits } }: { draft: Draft }) {
  const discard = useMutation({
    meta: { changes: ['drafts'] },
    mutationFn: () => read(api.drafts[':id'].$delete({ param: { id } })),
  })
  return (
    <>
      <ButtonLink icon={Route} href={href('/preview/', { draftId: id })}>
        Preview a request
      </ButtonLink>
      <ConfirmButton
        icon={Trash2}
        question="Discard this draft?"
        consequence={`Its ${count(edits.length, 'edit')} will be lost. The live config stays as it is.`}
        onConfirm={discard.mutate}
      >
        Discard
      </ConfirmButton>
    </>
  )
}

function OtherDrafts({ drafts }: { drafts: Draft[] }) {
  if (drafts.length === 0) return null
  return (
    <Card title="Other drafts" flush>
      <ul className="divide-y">
        {drafts.map(({ id, name, author, token, edits, updatedAt }) => (
          <li key={id} className="flex flex-wrap justify-between gap-x-3 px-4 py-2.5">
            <Link className="link" href={href('/draft/', { id })}>
              {name || `A draft by ${creditInWords({ author, token })}`}
            </Link>
            <span className="text-muted">
              {count(edits.length, 'edit')}, <Time at={updatedAt} />
            </span>
          </li>
        ))}
      </ul>
    </Card>
  )
}

export function DraftPage() {
  const [query] = useQueryString()
  const drafts = useDrafts()
  const own = useOwnDraft()
  // What the person changes here needs no warning that the review is out of date.
  const [round, reviewAgain] = useReducer((count: number) => count + 1, 0)
  const draft = drafts.data?.find(({ id }) => id === query.get('id')) ?? own
  return (
    <Page
      title="Draft"
      description={
        draft && draft !== own
          ? `Gathered by ${creditInWords(draft)}.`
          : 'Edits that are not yet live.'
      }
      actions={draft && <DraftActions draft={draft} />}
    >
      <Loaded query={drafts}>
        {(all) => (
          <>
            {draft ? (
              <>
                {draft.conflicts.length > 0 && (
                  <DraftConflicts draft={draft} onChanged={reviewAgain} />
                )}
                <DraftEdits draft={draft} onChanged={reviewAgain} />
                {draft.conflicts.length === 0 && (
                  <Only needs="editor">
                    <DraftReview key={`${draft.id} ${round}`} draft={draft} />
                  </Only>
                )}
              </>
            ) : (
              <EmptyState
                icon={FilePen}
                title="You have no draft"
                actions={<ButtonLink href="/sites/">Go to sites</ButtonLink>}
              >
                Choose “Add to draft” when you review a change. Edits gather here, and go live
                together.
              </EmptyState>
            )}
            <OtherDrafts drafts={all.filter((other) => other !== draft)} />
          </>
        )}
      </Loaded>
    </Page>
  )
}
