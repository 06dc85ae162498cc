'use client'
import { useState } from 'react'
import { parsePort } from '../../server/model/address.ts'
import { plainAddresses } from '../../server/model/https-switch.ts'
import { useEditor } from '../editor/editor-context.ts'
import { Field } from '../ui/field.tsx'
import { Input } from '../ui/input.tsx'
import type { HttpsFieldProps } from './use-https.ts'

interface PortFieldProps {
  label: string
  directive: string
  hint?: string
  port: number
  onChange: (port: number) => void
}

/** It keeps what is typed, since a port that is half typed may be none, or that of plain HTTP. */
function PortField({ port, onChange, ...field }: PortFieldProps) {
  const plain = plainAddresses(useEditor().fields)
  const [typed, setTyped] = useState<string | null>(null)
  const faultOf = (text: string) => {
    if (parsePort(text) === null) return 'Must be 1 to 65535.'
    const isPlain = plain.some((address) => address.endsWith(`:${Number(text)}`))
    return isPlain ? 'The site serves plain HTTP on this port.' : ''
  }
  const fault = typed === null ? '' : faultOf(typed)
  return (
    <Field {...field} error={fault}>
      <Input
        mono
        inputMode="numeric"
        value={typed ?? port}
        onBlur={() => !fault && setTyped(null)}
        onChange={({ target }) => {
          setTyped(target.value)
          target.setCustomValidity(faultOf(target.value))
          if (target.validity.valid) onChange(Number(target.value))
        }}
      />
    </Field>
  )
}

export function PortFields({ https, onChange }: HttpsFieldProps) {
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      <PortField
        label="HTTPS port"
        directive="HTTPSPort"
        port={https.port}
        onChange={(port) => onChange({ port })}
      />
      {https.redirect && (
        <PortField
          label="Port to redirect to"
          directive="HTTPSRedirect"
          hint="Another one only if a router or container maps it."
          port={https.publicPort ?? https.port}
          onChange={(port) => onChange({ publicPort: port === https.port ? null : port })}
        />
      )}
    </div>
  )
}
