'use client'
import { useId, useState } from 'react'
import type { VhostFields } from '../../server/model/config.ts'
import { printDirectives } from '../../server/syntax/print.ts'
import { href } from '../shell/links.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { useEditor } from './editor-context.ts'
import { fieldLabel } from './field-labels.ts'
import { changedFields, mergeFields } from '../../server/model/merge.ts'

type FieldName = keyof VhostFields

function valueText(fields: VhostFields, field: FieldName): string {
  if (field === 'directives') return printDirectives(fields.directives)
  const value = fields[field] ?? ''
  return (typeof value === 'string' ? value : JSON.stringify(value)) || '(none)'
}

/** Shown when someone else saved the same thing. Nothing can be saved until it is settled. */
export function ConflictNotice() {
  const { subject, base, fields, update } = useEditor()
  const [yielded, setYielded] = useState<FieldName[]>([])
  const name = useId()
  const theirs = subject.stored
  const { merged, clashes } = mergeFields(base, fields, theirs)
  const changed = Object.keys(changedFields(base, theirs)).map(fieldLabel)

  function merge() {
    const taken = Object.fromEntries(yielded.map((field) => [field, theirs[field]]))
    update(() => ({ base: theirs, fields: { ...merged, ...taken }, typed: null }))
  }

  const choice = (field: FieldName, mine: boolean) => (
    <label className="min-w-0 cursor-pointer rounded-md border bg-surface p-2 has-checked:border-accent">
      <input
        type="radio"
        name={`${name}${field}`}
        checked={mine !== yielded.includes(field)}
        onChange={() =>
          setYielded(mine ? yielded.filter((one) => one !== field) : [...yielded, field])
        }
        className="mr-2 align-middle accent-accent-solid"
      />
      {mine ? 'Keep yours' : 'Take theirs'}
      <code className="mt-1 block text-xs whitespace-pre-wrap">
        {valueText(mine ? fields : theirs, field)}
      </code>
    </label>
  )

  return (
    <Notice tone="warning" title="Someone else changed this while you were editing">
      <p>
        They changed the {new Intl.ListFormat('en').format(changed)}. Your edits are still here.
      </p>
      {clashes.map((field) => (
        <fieldset key={field} className="mt-2 grid gap-2 sm:grid-cols-2">
          <legend className="mb-1">You both changed the {fieldLabel(field)}:</legend>
          {choice(field, true)}
          {choice(field, false)}
        </fieldset>
      ))}
      <div className="mt-2 mb-1 flex gap-2">
        <Button size="sm" onClick={merge}>
          Merge both edits
        </Button>
        <ButtonLink size="sm" variant="ghost" href={href('/history/', { vhost: subject.id })}>
          See their change
        </ButtonLink>
      </div>
    </Notice>
  )
}
