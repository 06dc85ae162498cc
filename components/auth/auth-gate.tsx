'use client'
import type { ReactNode } from 'react'
import { useSession } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { AuthFrame } from './auth-frame.tsx'
import { SignedOut } from './sign-in.tsx'

export function AuthGate({ children }: { children: ReactNode }) {
  const session = useSession()
  if (session.data) return children
  if (session.data === null) return <SignedOut />
  if (!session.error) return null
  return (
    <AuthFrame title="The dashboard can't start" description={session.error.message}>
      <Button onClick={() => void session.refetch()}>Try again</Button>
    </AuthFrame>
  )
}
