'use client'
import { Plus } from 'lucide-react'
import type { ComponentProps } from 'react'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Select } from '../ui/input.tsx'
import { TidyInput, type TidyProps } from '../ui/tidy-input.tsx'
import { TokenInput } from '../ui/token-input.tsx'

/** Puts the cursor in the section's first empty field, once a new row has rendered. */
function focusBlank(within: Element): void {
  const section = within.closest('details')
  requestAnimationFrame(() => section?.querySelector<HTMLElement>('input:invalid')?.focus())
}

export function AddButton({
  onClick,
  ...props
}: ComponentProps<typeof Button> & { onClick: () => void }) {
  return (
    <Button
      size="sm"
      icon={Plus}
      className="self-start"
      onClick={({ currentTarget }) => {
        onClick()
        focusBlank(currentTarget)
      }}
      {...props}
    />
  )
}

interface CellProps {
  label: string
  value: string
  onChange: (value: string) => void
  className?: string
}

export function TextCell({
  label,
  className = 'flex-1 basis-36',
  ...props
}: Omit<CellProps, 'onChange'> &
  TidyProps &
  Pick<ComponentProps<'input'>, 'placeholder' | 'required' | 'list'>) {
  return (
    <Field label={label} compact className={className}>
      <TidyInput required {...props} />
    </Field>
  )
}

/** A value that isn't among the options is offered as it is written. */
export function SelectCell({
  label,
  value,
  options,
  onChange,
  className,
}: CellProps & { options: Record<string, string> }) {
  return (
    <Field label={label} compact className={className}>
      <Select value={value} onChange={(event) => onChange(event.target.value)}>
        {!Object.hasOwn(options, value) && <option value={value}>{value}</option>}
        {Object.entries(options).map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </Select>
    </Field>
  )
}

export function ListCell({
  label,
  className = 'flex-1 basis-44',
  ...props
}: { label: string; className?: string } & ComponentProps<typeof TokenInput>) {
  return (
    <Field label={label} compact className={className}>
      <TokenInput {...props} />
    </Field>
  )
}
