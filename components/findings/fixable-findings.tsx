'use client'
import type { Draft } from '../../server/model/draft.ts'
import type { Finding } from '../../server/model/finding.ts'
import { useAddToDraft, useDrafts, useOwnDraft } from '../draft/use-draft.ts'
import { FindingList } from '../finding-list/finding-list.tsx'

interface FixableFindingsProps {
  findings: Finding[]
  /** The draft that these are the findings of. Without one, they are the live ones. */
  draft?: Draft
  /** True while they are about to be replaced by those of another config. */
  outdated?: boolean
}

/** Findings whose fixes go into the draft at one click, to be reviewed there together. */
export function FixableFindings({ findings, draft, outdated }: FixableFindingsProps) {
  const { isPending } = useDrafts()
  const own = useOwnDraft()
  const addToDraft = useAddToDraft()
  // A fix worked out on the live config could undo an edit of the draft, or miss its aim after one.
  const shown =
    own && !draft
      ? findings.map((one) => (one.fix?.edits.length ? { ...one, fix: undefined } : one))
      : findings
  return (
    <fieldset className="min-w-0" disabled={isPending || addToDraft.isPending || outdated}>
      <FindingList
        findings={shown}
        first={shown.length}
        draft={draft}
        onEdits={addToDraft.mutate}
      />
    </fieldset>
  )
}
