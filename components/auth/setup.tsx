'use client'
import { useMutation } from '@tanstack/react-query'
import { api, fieldError, read } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { AuthFrame } from './auth-frame.tsx'

export function Setup() {
  const [query] = useQueryString()
  const linked = query.get('token')
  const setUp = useMutation({
    meta: showsOwnError,
    mutationFn: (json: { token: string; name: string; password: string }) =>
      read(api.setup.$post({ json })),
  })
  const nameError = fieldError(setUp.error, 'name')
  const passwordError = fieldError(setUp.error, 'password')
  return (
    <AuthFrame
      title="Welcome to Hostyard"
      description="Create the account that manages this server."
    >
      <Form
        onSubmit={(value) =>
          setUp.mutate({
            token:
              linked ??
              value('link')
                .trim()
                .replace(/^.*token=/, ''),
            name: value('name'),
            password: value('password'),
          })
        }
      >
        {linked === null && (
          <Field label="Setup link" hint="Hostyard printed it in the terminal when it started.">
            <Input name="link" mono required />
          </Field>
        )}
        <Field label="User name" error={nameError}>
          <Input name="name" autoComplete="username" autoCapitalize="off" required autoFocus />
        </Field>
        <Field label="Password" hint="At least 10 characters." error={passwordError}>
          <Input name="password" type="password" autoComplete="new-password" required />
        </Field>
        {setUp.error && !nameError && !passwordError && (
          <Notice tone="danger">{setUp.error.message}</Notice>
        )}
        <Button type="submit" variant="primary" busy={setUp.isPending}>
          Create account
        </Button>
      </Form>
    </AuthFrame>
  )
}
