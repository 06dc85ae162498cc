'use client'
import type { ReactNode } from 'react'
import { useSession } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { AuthFrame } from './auth-frame.tsx'
import { RoleContext } from './only.tsx'
import { SignedOut } from './sign-in.tsx'

export function AuthGate({ children }: { children: ReactNode }) {
  const session = useSession()
  if (session.data) return <RoleContext value={session.data.role}>{children}</RoleContext>
  if (session.data === null) return <SignedOut />
  if (!session.error) return null
  return (
    <AuthFrame title="The dashboard can't start" description={session.error.message}>
      <Button onClick={() => void session.refetch()}>Try again</Button>
    </AuthFrame>
  )
}
