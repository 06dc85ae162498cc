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

/** A short piece of Apache config, highlighted. For a long one, use a read-only `CodeEditor`. */
export function ConfigText({ text, label, className }: ConfigTextProps) {
  return (
    <pre
      role="group"
      aria-label={label}
      tabIndex={0}
      className={classNames('overflow-auto p-4 text-xs/5 -outline-offset-2', className)}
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
