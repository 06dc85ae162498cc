'use client'
import { parameterOf, withParameter } from '../../server/model/parameters.ts'
import { Checkbox } from '../ui/toggle.tsx'
import { TextCell } from './cells.tsx'

export interface WordsProps {
  words: string[]
  onChange: (words: string[]) => void
}

/** One optional `name=value` parameter. The placeholder is its default. */
export function ParameterCell({
  words,
  onChange,
  name,
  className = 'w-24',
  ...props
}: WordsProps & { name: string; label: string; placeholder?: string; className?: string }) {
  return (
    <TextCell
      required={false}
      className={className}
      value={parameterOf(words, name)}
      onChange={(value) => onChange(withParameter(words, name, value.trim()))}
      {...props}
    />
  )
}

export function WebSocketBox({ words, onChange }: WordsProps) {
  return (
    <Checkbox
      directive="upgrade"
      checked={parameterOf(words, 'upgrade') !== ''}
      onChange={(on) => onChange(withParameter(words, 'upgrade', on ? 'websocket' : ''))}
    >
      WebSockets
    </Checkbox>
  )
}
