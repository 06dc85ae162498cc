'use client'
import type { Draft } from '../../server/model/draft.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

const configs = [
  { value: 'live', label: 'Live' },
  { value: 'draft', label: 'With the draft' },
] as const

/** Tells someone who has a draft whose findings they see, and lets them see the others. */
export function ConfigNotice({ draft, live }: { draft: Draft; live: boolean }) {
  const [, setQuery] = useQueryString()
  if (draft.conflicts.length > 0) {
    const settle = (
      <ButtonLink size="sm" href="/draft/">
        Settle the conflict
      </ButtonLink>
    )
    return (
      <Notice tone="warning" actions={settle}>
        These are the live findings. The config changed under your draft, which takes no more fixes
        until that is settled.
      </Notice>
    )
  }
  const choice = (
    <Segmented
      label="Config"
      options={configs}
      value={live ? 'live' : 'draft'}
      onChange={(config) => setQuery({ config: config === 'live' ? config : null, page: null })}
    />
  )
  return (
    <Notice actions={choice}>
      {live
        ? 'These are the live findings. To fix one, switch to your draft.'
        : 'These are the findings that are left once your draft is applied.'}
    </Notice>
  )
}
