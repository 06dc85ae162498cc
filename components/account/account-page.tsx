'use client'
import { aRole } from '../../server/model/role.ts'
import { useSession } from '../api/queries.ts'
import { Page } from '../ui/page.tsx'
import { ApiTokens } from './api-tokens.tsx'
import { PasswordForm } from './password-form.tsx'
import { Sessions } from './sessions.tsx'
import { TwoFactor } from './two-factor.tsx'

export function AccountPage() {
  const me = useSession().data
  return (
    <Page title="Account" description={me && `Signed in as ${me.name}, ${aRole(me.role)}.`}>
      <ApiTokens />
      <PasswordForm />
      <TwoFactor />
      <Sessions user={me?.name} />
    </Page>
  )
}
