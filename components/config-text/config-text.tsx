'use client'
import { useEffect, useRef } from 'react'
import { classNames } from '../ui/class-names.ts'
import { tokenize } from './tokenize.ts'

export function HighlightedLine({ line }: { line: string }) {
  return tokenize(line).map(({ kind, text }, index) => (
    <span key={index} className={kind ? `token-${kind}` : undefined}>
      {text}
    </span>
  ))
}

interface ConfigTextProps {
  text: string
  label: string
  className?: string
}

/** A piece of Apache config that scrolls to what changes. For a whole one, use `CodeEditor`. */
export function ConfigText({ text, label, className }: ConfigTextProps) {
  const box = useRef<HTMLPreElement>(null)
  const previous = useRef(text)
  useEffect(() => {
    const before = previous.current.split('\n')
    previous.current = text
    const changed =
      box.current?.children[text.split('\n').findIndex((line, at) => line !== before[at])]
    if (!box.current || !(changed instanceof HTMLElement)) return
    box.current.scrollTop = changed.offsetTop - box.current.clientHeight / 2
  }, [text])
  return (
    <pre
      ref={box}
      role="group"
      aria-label={label}
      tabIndex={0}
      className={classNames('relative overflow-auto p-4 text-xs/5 -outline-offset-2', className)}
    >
      {text
        .trimEnd()
        .split('\n')
        .map((line, index) => (
          <span key={index}>
            <HighlightedLine line={line} />
            {'\n'}
          </span>
        ))}
    </pre>
  )
}
