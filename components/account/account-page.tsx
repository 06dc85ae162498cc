'use client'
import { useSession } from '../api/queries.ts'
import { Page } from '../ui/page.tsx'
import { ApiTokens } from './api-tokens.tsx'
import { PasswordForm } from './password-form.tsx'

export function AccountPage() {
  return (
    <Page title="Account" description={`Signed in as ${useSession().data?.name ?? ''}.`}>
      <ApiTokens />
      <PasswordForm />
    </Page>
  )
}
