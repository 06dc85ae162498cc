'use client'
import { TidyInput } from '../ui/tidy-input.tsx'
import { AnchoredField } from './anchor.tsx'
import { useEditor } from './editor-context.ts'

interface TextFieldProps {
  field: 'serverName' | 'documentRoot' | 'serverPath'
  label: string
  directive: string
  placeholder: string
  hint?: string
  tidy?: (typed: string) => string
}

/** A field of one line, which is unset while it is empty. */
export function TextField({ placeholder, tidy, ...props }: TextFieldProps) {
  const { fields, set } = useEditor()
  return (
    <AnchoredField {...props}>
      <TidyInput
        tidy={tidy}
        placeholder={placeholder}
        value={fields[props.field] ?? ''}
        onChange={(value) => set({ [props.field]: value || null })}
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
