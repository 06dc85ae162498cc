'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { useEffect, useEffectEvent } from 'react'
import type { Choices } from '../../server/model/clash.ts'
import { changedFields } from '../../server/model/same.ts'
import { api, read } from '../api/client.ts'
import { SettleClashes } from '../review/settle-clashes.tsx'
import { href } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { useEditor } from './editor-context.ts'
import { fieldLabel } from './field-labels.ts'

/**
 * Shown when what is being edited has changed underneath, live or in the draft. Nothing can be saved
 * until the two are merged. The person's own draft needs no word, unless a line clashes.
 */
export function ConflictNotice() {
  const { subject, base, fields, typed, start, liveChanged, update } = useEditor()
  const text = typed?.read === false ? typed.text : undefined
  const sides = { base, mine: fields, theirs: start.base, text, isMain: subject.kind === 'main' }
  const merge = (choices?: Choices) => read(api.merge.fields.$post({ json: { ...sides, choices } }))
  const trial = useQuery({
    queryKey: ['merge', sides],
    queryFn: () => merge(),
    placeholderData: keepPreviousData,
    gcTime: 0,
  })

  function take(merged: Awaited<ReturnType<typeof merge>>) {
    // Whatever was typed while the server merged isn't in its answer.
    update((now) =>
      now.fields === fields && now.typed === typed
        ? {
            base: start.base,
            revision: start.revision,
            fields: merged.fields,
            typed: merged.text === undefined ? null : { text: merged.text, read: false },
          }
        : {},
    )
  }

  const isQuiet = !liveChanged && text === undefined && !trial.data?.clashes.length && !trial.error
  const joined = isQuiet && !trial.isPlaceholderData ? trial.data : undefined
  const takeJoined = useEffectEvent(take)
  useEffect(() => {
    if (joined) takeJoined(joined)
  }, [joined])
  if (isQuiet) return null

  async function settle(choices: Choices) {
    const merged = await merge(choices)
    if (merged.clashes.length === 0) take(merged)
    return merged.clashes
  }
  const changed = Object.keys(changedFields(base, start.base)).map(fieldLabel)
  const [title, who, link] = liveChanged
    ? ['Someone else changed this', 'They', href('/history/', { vhost: subject.id })]
    : ['Your draft changed this', 'It', '/draft/']
  return (
    <Notice tone="warning" title={`${title} while you were editing`}>
      <p>
        {who} changed the {new Intl.ListFormat('en').format(changed)}. Your edits are still here.
      </p>
      <SettleClashes
        clashes={trial.error ? [] : trial.data?.clashes}
        action="Merge both edits"
        onSettle={settle}
      >
        <ButtonLink size="sm" variant="ghost" href={link}>
          See their change
        </ButtonLink>
      </SettleClashes>
    </Notice>
  )
}
