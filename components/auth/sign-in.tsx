'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import { api, problemOf, read } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import { AuthFrame } from './auth-frame.tsx'
import { Setup } from './setup.tsx'

function SignIn() {
  const [needsCode, setNeedsCode] = useState(false)
  const asksForCode = (error: Error) => problemOf(error)?.code === 'code-needed'
  const signIn = useMutation({
    meta: showsOwnError,
    mutationFn: (json: { name: string; password: string; code: string }) =>
      read(api.session.$post({ json })),
    onError: (error) => asksForCode(error) && setNeedsCode(true),
  })
  return (
    <AuthFrame title="Sign in" description="Manage this server's sites.">
      <Form
        onSubmit={(value) =>
          signIn.mutate({ name: value('name'), password: value('password'), code: value('code') })
        }
      >
        <Field label="User name">
          <Input name="name" autoComplete="username" autoCapitalize="off" required autoFocus />
        </Field>
        <Field label="Password">
          <Input name="password" type="password" autoComplete="current-password" required />
        </Field>
        {needsCode && (
          <Field label="Code" hint="From your authenticator app, or one of your recovery codes.">
            <Input name="code" mono autoComplete="one-time-code" required autoFocus />
          </Field>
        )}
        {signIn.error && !asksForCode(signIn.error) && (
          <Notice tone="danger">{signIn.error.message}</Notice>
        )}
        <Button type="submit" variant="primary" busy={signIn.isPending}>
          Sign in
        </Button>
      </Form>
    </AuthFrame>
  )
}

/** Stands in for any page while nobody is signed in, so that the page's URL is kept. */
export function SignedOut() {
  const setup = useQuery({ queryKey: ['setup'], queryFn: () => read(api.setup.$get()) })
  if (setup.isPending) return null
  return setup.data?.needed ? <Setup /> : <SignIn />
}
