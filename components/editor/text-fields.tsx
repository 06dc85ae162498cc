'use client'
import { Input } from '../ui/input.tsx'
import { AnchoredField } from './anchor.tsx'
import { useEditor } from './editor-context.ts'

interface TextFieldProps {
  field: 'serverName' | 'documentRoot' | 'serverPath'
  label: string
  directive: string
  placeholder: string
  hint?: string
}

/** A field of one line, which is unset while it is empty. */
export function TextField({ placeholder, ...props }: TextFieldProps) {
  const { fields, set } = useEditor()
  return (
    <AnchoredField {...props}>
      <Input
        mono
        placeholder={placeholder}
        value={fields[props.field] ?? ''}
        onChange={(event) => set({ [props.field]: event.target.value || null })}
      />
    </AnchoredField>
  )
}

export function NameField({ hint }: { hint?: string }) {
  return (
    <TextField
      field="serverName"
      label="Name"
      directive="ServerName"
      placeholder="www.example.com"
      hint={hint}
    />
  )
}

export function FolderField({ hint }: { hint?: string }) {
  return (
    <TextField
      field="documentRoot"
      label="Folder"
      directive="DocumentRoot"
      placeholder="/srv/www/example"
      hint={hint}
    />
  )
}
