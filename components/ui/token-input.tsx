'use client'
import { X } from 'lucide-react'
import { useId, useState, type KeyboardEvent } from 'react'
import { useFieldControl } from './field.tsx'

interface TokenInputProps {
  values: readonly string[]
  onChange: (values: string[]) => void
  placeholder?: string
  required?: boolean
  suggestions?: readonly string[]
  /** Lets a value hold spaces, so that only a comma or Enter ends it. */
  spaces?: boolean
}

/** A list of words. A space, a comma, Enter or leaving the field adds what was typed. */
export function TokenInput({
  values,
  onChange,
  placeholder,
  required,
  suggestions,
  spaces,
}: TokenInputProps) {
  const [text, setText] = useState('')
  const listId = useId()
  const separator = spaces ? /,/ : /[\s,]/

  function add(typed: string) {
    const words = typed.split(separator).flatMap((word) => word.trim() || [])
    setText('')
    if (words.length > 0) onChange([...new Set([...values, ...words])])
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'Enter' && text) {
      event.preventDefault()
      add(text)
    } else if (event.key === 'Backspace' && !text && values.length > 0) {
      event.preventDefault()
      setText(values.at(-1) ?? '')
      onChange(values.slice(0, -1))
    }
  }

  return (
    <div className="flex min-h-8 flex-wrap items-center gap-1 rounded-md border border-line-strong bg-surface p-0.75 font-mono shadow-xs -outline-offset-1 outline-accent has-aria-invalid:border-danger has-[input:focus]:outline-2">
      {values.map((value, index) => (
        <span key={index} className="flex min-w-0 items-center rounded bg-subtle pl-1.5 text-xs">
          <span className="truncate">{value}</span>
          <button
            type="button"
            aria-label={`Remove ${value}`}
            onClick={() => onChange(values.toSpliced(index, 1))}
            className="grid size-6 shrink-0 place-items-center rounded text-muted hover:text-ink"
          >
            <X className="size-3" />
          </button>
        </span>
      ))}
      <input
        {...useFieldControl()}
        value={text}
        required={required && values.length === 0}
        list={suggestions && listId}
        placeholder={values.length === 0 ? placeholder : undefined}
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        onChange={({ target }) => (separator.test(target.value) ? add : setText)(target.value)}
        onKeyDown={onKeyDown}
        onBlur={() => add(text)}
        className="h-6 w-3 flex-1 px-1.5 focus:w-20 outline-none placeholder:text-muted/70"
      />
      {suggestions && (
        <datalist id={listId}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
    </div>
  )
}
