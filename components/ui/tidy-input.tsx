'use client'
import { useState, type ComponentProps } from 'react'
import { Input } from './input.tsx'

export interface TidyProps {
  value: string
  onChange: (value: string, typed: string) => void
  /** Makes the value of what is typed. By default, it takes off the spaces around it. */
  tidy?: (typed: string) => string
}

/** Shows what is typed until the field is left, and reports it tidied at each key. */
export function TidyInput({
  value,
  onChange,
  tidy = (typed) => typed.trim(),
  ...props
}: TidyProps & Omit<ComponentProps<typeof Input>, keyof TidyProps>) {
  const [typed, setTyped] = useState<string | null>(null)
  return (
    <Input
      mono
      value={typed !== null && tidy(typed) === value ? typed : value}
      onChange={({ target }) => {
        setTyped(target.value)
        onChange(tidy(target.value), target.value)
      }}
      onBlur={() => setTyped(null)}
      {...props}
    />
  )
}
