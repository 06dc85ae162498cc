'use client'
import { useEffect, useEffectEvent, useMemo, useState } from 'react'
import { ConfigError } from '../../server/syntax/config-error.ts'
import { problemOf } from '../api/client.ts'
import { useMay } from '../auth/only.tsx'
import { CodeEditor, type LineMark } from '../config-text/code-editor.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { useEditor } from './editor-context.ts'
import { lineOf } from './line-of.ts'
import type { Place } from './remarks.ts'
import { readSubjectText, useSubjectText } from './subject-text.ts'

function markOf(error: Error): LineMark {
  const line = error instanceof ConfigError ? error.line : problemOf(error)?.errors?.[0]?.line
  return { line: line ?? null, severity: 'error', message: error.message }
}

/** Turns typed text into fields once the typing rests. Returns why it can't, if it can't. */
function useReadText(): LineMark | null {
  const { subject, typed, update } = useEditor()
  const [failure, setFailure] = useState<LineMark | null>(null)
  const pending = typed?.read === false ? typed.text : null
  const readText = useEffectEvent(async (text: string) => {
    const read = await readSubjectText(subject, text)
    setFailure(null)
    update(({ fields, typed }) =>
      typed?.text === text ? { fields: { ...fields, ...read }, typed: { text, read: true } } : {},
    )
  })
  useEffect(() => {
    if (pending === null) return
    const fail = (error: Error) => setFailure(markOf(error))
    const timer = setTimeout(() => void readText(pending).catch(fail), 250)
    return () => clearTimeout(timer)
  }, [pending])
  return pending === null ? null : failure
}

function TypedText({ text, target }: { text: string; target: Place | null }) {
  const { fields, remarks, update } = useEditor()
  const failure = useReadText()
  const mayEdit = useMay()('editor')
  const [jump, setJump] = useState<{ target: Place; line: number } | null>(null)
  if (target && target !== jump?.target) {
    setJump({ target, line: lineOf(text, fields.directives, target) ?? 1 })
  }
  const marks = useMemo(() => {
    if (failure) return [failure]
    return remarks.map((remark) => ({
      ...remark,
      line: remark.place && lineOf(text, fields.directives, remark.place),
    }))
  }, [failure, remarks, text, fields.directives])
  return (
    <>
      <CodeEditor
        label="Apache text"
        value={text}
        onChange={mayEdit ? (text) => update(() => ({ typed: { text, read: false } })) : undefined}
        marks={marks}
        jump={jump}
        className="h-[max(20rem,100dvh-19rem)]"
      />
      {failure ? (
        <Notice tone="danger">{failure.message}</Notice>
      ) : (
        <p className="text-xs text-muted">
          The forms follow this text. Ctrl+Space lists the directives, and pointing at one explains
          it.
        </p>
      )}
    </>
  )
}

export function TextView({ target }: { target: Place | null }) {
  const { subject, fields, typed } = useEditor()
  const printed = useSubjectText(subject, fields, 'editable')
  return (
    <Loaded query={{ ...printed, data: typed?.text ?? printed.data }}>
      {(text) => <TypedText text={text} target={target} />}
    </Loaded>
  )
}
