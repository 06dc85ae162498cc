'use client'
import { ClipboardPaste, Upload as UploadIcon } from 'lucide-react'
import type { ConfigSource } from '../../server/model/config-source.ts'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Select, Textarea } from '../ui/input.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { FilePicker } from './file-picker.tsx'
import type { Upload } from './uploads.ts'

export interface ImportChoices {
  from: 'text' | 'files'
  text: string
  files: Upload[]
  /** Empty to let the importer find the file that includes the others. */
  entry: string
  dialect: NonNullable<ConfigSource['dialect']>
  replace: boolean
  variables: Record<string, string>
}

const sources = [
  { value: 'text', label: 'Paste', icon: ClipboardPaste },
  { value: 'files', label: 'Upload', icon: UploadIcon },
] as const

export function ImportForm({
  choices,
  onChange,
}: {
  choices: ImportChoices
  onChange: (change: Partial<ImportChoices>) => void
}) {
  const { from, text, files, entry, dialect, replace } = choices
  return (
    <Card>
      <div className="flex flex-col gap-4">
        <Segmented
          label="Source"
          value={from}
          options={sources}
          onChange={(from) => onChange({ from })}
        />
        {from === 'text' ? (
          <Textarea
            mono
            aria-label="Apache config"
            rows={12}
            wrap="off"
            placeholder={
              '<VirtualHost *:80>\n    ServerName www.example.com\n    DocumentRoot /srv/www/example\n</VirtualHost>'
            }
            value={text}
            onChange={(event) => onChange({ text: event.target.value })}
          />
        ) : (
          <FilePicker files={files} onChange={(files) => onChange({ files, entry: '' })} />
        )}
        <div className="grid gap-4 sm:grid-cols-3">
          <Field label="Apache version">
            <Select
              value={dialect}
              onChange={(event) => onChange({ dialect: event.target.value as typeof dialect })}
            >
              <option value="auto">Detect it</option>
              <option>2.4</option>
              <option>2.2</option>
              <option>1.3</option>
            </Select>
          </Field>
          <Field label="The present config">
            <Select
              value={replace ? 'replace' : 'add'}
              onChange={(event) => onChange({ replace: event.target.value === 'replace' })}
            >
              <option value="add">Add to it</option>
              <option value="replace">Replace it</option>
            </Select>
          </Field>
          {from === 'files' && files.length > 1 && (
            <Field label="Main file">
              <Select value={entry} onChange={(event) => onChange({ entry: event.target.value })}>
                <option value="">Detect it</option>
                {files.map(({ path }) => (
                  <option key={path}>{path}</option>
                ))}
              </Select>
            </Field>
          )}
        </div>
      </div>
    </Card>
  )
}
