'use client'
import { useMutation } from '@tanstack/react-query'
import { toast } from 'sonner'
import { api, fieldError, read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'

export function PasswordForm() {
  const change = useMutation({
    meta: { changes: ['people'], showsOwnError: true },
    mutationFn: (json: { current: string; password: string }) =>
      read(api.session.password.$put({ json })),
    onSuccess: () => toast.success('Your password is changed'),
  })
  const newError = fieldError(change.error, 'password')
  const currentError =
    fieldError(change.error, 'current') ?? (newError ? null : change.error?.message)
  return (
    <Card title="Password" description="Changing it signs you out everywhere else.">
      <Form
        className="flex max-w-sm flex-col gap-4"
        onSubmit={(value, form) =>
          change.mutate(
            { current: value('current'), password: value('password') },
            { onSuccess: () => form.reset() },
          )
        }
      >
        <Field label="Current password" error={currentError}>
          <Input name="current" type="password" autoComplete="current-password" required />
        </Field>
        <Field label="New password" hint="At least 10 characters." error={newError}>
          <Input name="password" type="password" autoComplete="new-password" required />
        </Field>
        <Button type="submit" busy={change.isPending} className="self-start">
          Change password
        </Button>
      </Form>
    </Card>
  )
}
