'use client'
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint'
import { search, searchKeymap } from '@codemirror/search'
import { Annotation, Compartment, EditorState, type Text } from '@codemirror/state'
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view'
import { useEffect, useEffectEvent, useRef } from 'react'
import type { Finding } from '../../server/model/finding.ts'
import { useDirectiveCatalog } from '../api/queries.ts'
import { classNames } from '../ui/class-names.ts'
import { directiveHelp } from './directive-help.ts'
import { editorTheme } from './editor-theme.ts'
import { apacheLanguage } from './language.ts'

export type LineMark = Pick<Finding, 'line' | 'severity' | 'message'>

interface CodeEditorProps {
  label: string
  value: string
  /** Without it, the text is read-only. */
  onChange?: (text: string) => void
  marks?: readonly LineMark[]
  /** The cursor goes to this line whenever the object is a new one. */
  jump?: { line: number } | null
  /** Must set a height. */
  className: string
}

const help = new Compartment()
const fromProps = Annotation.define<true>()
const lineOf = (text: Text, line: number) => text.line(Math.min(Math.max(line, 1), text.lines))

export function CodeEditor({ label, value, onChange, marks, jump, className }: CodeEditorProps) {
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const catalog = useDirectiveCatalog().data
  // `value` trails fast typing. A text that is only coming back must not undo later keystrokes.
  const echoes = useRef<string[]>([])
  const changed = useEffectEvent((text: string) => {
    echoes.current.push(text)
    onChange?.(text)
  })
  const extensions = useEffectEvent(() => [
    [lineNumbers(), lintGutter(), highlightActiveLine(), history(), search({ top: true })],
    [apacheLanguage, editorTheme, help.of([])],
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
    EditorState.readOnly.of(!onChange),
    EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
  ])

  useEffect(() => {
    const report = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      const typed = docChanged && !transactions.some((one) => one.annotation(fromProps))
      if (typed) changed(state.doc.toString())
    })
    const created = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [extensions(), report],
    })
    view.current = created
    return () => created.destroy()
  }, [])

  useEffect(() => {
    const text = view.current?.state.doc
    const echo = echoes.current.lastIndexOf(value)
    echoes.current = echo < 0 ? [] : echoes.current.slice(echo + 1)
    if (!text || echo >= 0 || text.toString() === value) return
    const changes = { from: 0, to: text.length, insert: value }
    view.current?.dispatch({ changes, annotations: fromProps.of(true) })
  }, [value])

  useEffect(() => {
    if (catalog) view.current?.dispatch({ effects: help.reconfigure(directiveHelp(catalog)) })
  }, [catalog])

  useEffect(() => {
    if (!view.current) return
    const { state } = view.current
    const diagnostics = (marks ?? []).flatMap(({ line, severity, message }) => {
      if (line === null) return []
      const { to, text } = lineOf(state.doc, line)
      return { from: to - text.trimStart().length, to, severity, message }
    })
    view.current.dispatch(setDiagnostics(state, diagnostics))
  }, [marks])

  useEffect(() => {
    if (!view.current || !jump) return
    const anchor = lineOf(view.current.state.doc, jump.line).to
    view.current.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    })
    view.current.focus()
  }, [jump])

  return (
    <div
      ref={parent}
      className={classNames(
        'overflow-hidden rounded-lg border bg-surface shadow-xs focus-within:border-accent',
        className,
      )}
    />
  )
}
