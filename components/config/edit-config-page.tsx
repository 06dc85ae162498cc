'use client'
import { keepPreviousData, useQuery, useQueryClient } from '@tanstack/react-query'
import { useState } from 'react'
import type { Choices } from '../../server/model/clash.ts'
import { api, read } from '../api/client.ts'
import { CodeEditor } from '../config-text/code-editor.tsx'
import { SettleClashes } from '../review/settle-clashes.tsx'
import { useReview } from '../review/use-review.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { SaveBar } from '../ui/save-bar.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { useSessionState } from '../ui/use-session-state.ts'
import { MarkList, useTextMarks } from './text-marks.tsx'
import { useExport } from './use-export.ts'

interface Typed {
  /** The revision whose export the typing began from. */
  revision: number
  text: string
}

function Outdated({ typed, onMerged }: { typed: Typed; onMerged: (merged: Typed) => void }) {
  const merge = (json: Typed, choices?: Choices) =>
    read(api.merge.config.$post({ json: { ...json, choices } }))
  const rested = useDebounced(typed, 500)
  const trial = useQuery({
    queryKey: ['merge', rested],
    queryFn: () => merge(rested),
    placeholderData: keepPreviousData,
    gcTime: 0,
  })
  async function settle(choices: Choices) {
    const { clashes, ...merged } = await merge(typed, choices)
    if (clashes.length === 0) onMerged(merged)
    return clashes
  }
  return (
    <Notice tone="warning" title="Someone else changed the config while you were editing">
      <p>Your text is still here. Changes to different lines are joined.</p>
      <SettleClashes
        clashes={trial.error ? [] : trial.data?.clashes}
        action="Merge both edits"
        onSettle={settle}
      >
        <ButtonLink size="sm" variant="ghost" href="/history/">
          See their change
        </ButtonLink>
      </SettleClashes>
    </Notice>
  )
}

function ConfigEditor({ stored }: { stored: Typed }) {
  const [review, client] = [useReview(), useQueryClient()]
  const [typed, setTyped, discard] = useSessionState<Typed>('config edit')
  const [jump, setJump] = useState<{ line: number } | null>(null)
  const { revision, text } = typed && typed.text !== stored.text ? typed : stored
  const outdated = revision < stored.revision
  const marks = useTextMarks(text)

  function save() {
    const json = { config: { text }, replace: true }
    review({
      title: 'Replace the config with this text',
      send: (query) =>
        read(api.import.$post({ query, json }, { headers: { 'If-Match': `"${revision}"` } })),
      onApplied: () => client.refetchQueries({ queryKey: ['export'] }).then(discard),
    })
  }

  return (
    <>
      {outdated && typed && (
        <Outdated
          typed={typed}
          // Whatever was typed while the server merged isn't in its answer.
          onMerged={(merged) => setTyped((now) => (now === typed ? merged : now))}
        />
      )}
      <CodeEditor
        label="Config text"
        value={text}
        onChange={(text) => setTyped({ revision, text })}
        marks={marks}
        jump={jump}
        className="h-[max(20rem,100dvh-22rem)]"
      />
      {marks && marks.length > 0 && <MarkList marks={marks} onJump={(line) => setJump({ line })} />}
      <SaveBar status={text === stored.text ? '' : 'Unsaved changes'}>
        {text !== stored.text && (
          <Button variant="ghost" onClick={discard}>
            Discard
          </Button>
        )}
        <Button variant="primary" disabled={outdated} onClick={save}>
          Review changes
        </Button>
      </SaveBar>
    </>
  )
}

export function EditConfigPage() {
  return (
    <Page
      title="Edit the config"
      description="Sites that are still there afterwards keep their history."
      back={{ href: '/config/', label: 'Config' }}
    >
      <Loaded query={useExport()}>{(stored) => <ConfigEditor stored={stored} />}</Loaded>
    </Page>
  )
}
