'use client'
import { FileUp } from 'lucide-react'
import { useRef, useState } from 'react'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Textarea } from '../ui/input.tsx'

interface PemFieldProps {
  label: string
  name: string
  hint?: string
  error: string | undefined
  required?: boolean
  initial?: string
}

/** PEM text, pasted or read from a file. */
export function PemField({ label, name, hint, error, required, initial = '' }: PemFieldProps) {
  const [text, setText] = useState(initial)
  const picker = useRef<HTMLInputElement>(null)
  return (
    <Field label={label} hint={hint} error={error}>
      <div className="flex items-start gap-2">
        <Textarea
          mono
          name={name}
          rows={3}
          required={required}
          placeholder="-----BEGIN …"
          className="text-xs"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <Button
          size="sm"
          icon={FileUp}
          aria-label={`File: ${label}`}
          onClick={() => picker.current?.click()}
        >
          File
        </Button>
        <input
          ref={picker}
          type="file"
          hidden
          onChange={({ target }) => void target.files?.[0]?.text().then(setText)}
        />
      </div>
    </Field>
  )
}
