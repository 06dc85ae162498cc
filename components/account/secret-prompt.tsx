'use client'
import { useMutation } from '@tanstack/react-query'
import { useId, type ReactNode } from 'react'
import { problemOf } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'

const FIELDS = {
  password: { label: 'Your password', type: 'password', autoComplete: 'current-password' },
  code: { label: 'Code', inputMode: 'numeric', autoComplete: 'one-time-code' },
} as const

interface SecretPromptProps {
  title: string
  description: string
  asks: keyof typeof FIELDS
  send: (secret: string) => Promise<void>
  onClose: () => void
  children?: ReactNode
}

export function SecretPrompt({ asks, send, children, ...dialog }: SecretPromptProps) {
  const form = useId()
  const { mutate, error, isPending } = useMutation({
    meta: { changes: ['people'], showsOwnError: true },
    mutationFn: send,
  })
  const { label, ...input } = FIELDS[asks]
  const submit = (
    <Button type="submit" form={form} variant="primary" busy={isPending}>
      Continue
    </Button>
  )
  return (
    <Dialog {...dialog} footer={submit}>
      {children}
      <Form id={form} onSubmit={(value) => mutate(value('secret'))}>
        <Field label={label} error={problemOf(error)?.errors?.[0]?.message ?? error?.message}>
          <Input name="secret" required autoFocus {...input} />
        </Field>
      </Form>
    </Dialog>
  )
}
