'use client'
import { urlPath } from '../tree/typed.ts'
import { SelectCell, TextCell } from './cells.tsx'

interface MatchCellsProps {
  label: string
  /** A path, from which the placeholder of a pattern is made too. */
  example: string
  pattern: boolean
  from: string
  onChange: (change: { pattern: boolean } | { from: string }) => void
}

/** The URL path of a rule, and whether it is a prefix or a pattern. */
export function MatchCells({ label, example, pattern, from, onChange }: MatchCellsProps) {
  return (
    <>
      <SelectCell
        label="Match"
        value={pattern ? 'pattern' : 'prefix'}
        options={{ prefix: 'Prefix', pattern: 'Pattern' }}
        onChange={(match) => onChange({ pattern: match === 'pattern' })}
      />
      <TextCell
        label={label}
        className="flex-1 basis-24"
        placeholder={pattern ? `^${example.replace(/\/$/, '')}/(.*)$` : example}
        tidy={pattern ? undefined : urlPath}
        value={from}
        onChange={(from) => onChange({ from })}
      />
    </>
  )
}
