'use client'
import { useQueryClient } from '@tanstack/react-query'
import { useState } from 'react'
import { api, read } from '../api/client.ts'
import { CodeEditor } from '../config-text/code-editor.tsx'
import { mergeFields } from '../../server/model/merge.ts'
import { useReview } from '../review/use-review.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { SaveBar } from '../ui/save-bar.tsx'
import { useSessionState } from '../ui/use-session-state.ts'
import { MarkList, useTextMarks } from './text-marks.tsx'
import { useExport } from './use-export.ts'

interface Typed {
  /** The export when the typing began. */
  base: string
  text: string
}

function Outdated({
  typed,
  stored,
  onSettle,
}: {
  typed: Typed
  stored: string
  onSettle: (text: string) => void
}) {
  const linesOf = (text: string) => ({ lines: text.split('\n') })
  const { merged, clashes } = mergeFields(linesOf(typed.base), linesOf(typed.text), linesOf(stored))
  const actions = (
    <>
      <ButtonLink size="sm" variant="ghost" href="/history/">
        See their change
      </ButtonLink>
      <Button size="sm" onClick={() => onSettle(merged.lines.join('\n'))}>
        {clashes.length > 0 ? 'Go on with my text' : 'Merge both edits'}
      </Button>
    </>
  )
  return (
    <Notice
      tone="warning"
      title="Someone else changed the config while you were editing"
      actions={actions}
    >
      {clashes.length > 0
        ? 'You both changed the same lines. The review shows what your text would undo.'
        : 'You changed different lines, so both edits can be kept.'}
    </Notice>
  )
}

function ConfigEditor({ stored, etag }: { stored: string; etag: string }) {
  const [review, client] = [useReview(), useQueryClient()]
  const [typed, setTyped, discard] = useSessionState<Typed>('config text')
  const [jump, setJump] = useState<{ line: number } | null>(null)
  const { base, text } = typed ?? { base: stored, text: stored }
  const outdated = base !== stored && text !== stored
  const marks = useTextMarks(text)

  function save() {
    const json = { config: { text }, replace: true }
    review({
      title: 'Replace the config with this text',
      send: (query) => read(api.import.$post({ query, json }, { headers: { 'If-Match': etag } })),
      onApplied: () => client.refetchQueries({ queryKey: ['export'] }).then(discard),
    })
  }

  return (
    <>
      {outdated && (
        <Outdated
          typed={{ base, text }}
          stored={stored}
          onSettle={(text) => setTyped({ base: stored, text })}
        />
      )}
      <CodeEditor
        label="Config text"
        value={text}
        onChange={(text) => setTyped({ base, text })}
        marks={marks}
        jump={jump}
        className="h-[max(20rem,100dvh-22rem)]"
      />
      {marks && marks.length > 0 && <MarkList marks={marks} onJump={(line) => setJump({ line })} />}
      <SaveBar status={text === stored ? '' : 'Unsaved changes'}>
        {text !== stored && (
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
      <Loaded query={useExport()}>
        {({ text, etag }) => <ConfigEditor stored={text} etag={etag} />}
      </Loaded>
    </Page>
  )
}
