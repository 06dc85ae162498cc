import type { ReactNode } from 'react'
import { Logo } from '../ui/logo.tsx'

interface AuthFrameProps {
  title: string
  description: ReactNode
  children: ReactNode
}

export function AuthFrame({ title, description, children }: AuthFrameProps) {
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col items-center justify-center gap-6 px-4 pt-8 pb-24">
      <Logo />
      <div className="w-full rounded-xl border bg-surface p-6 shadow-xs">
        <h1 className="text-lg font-semibold tracking-tight">{title}</h1>
        <p className="mt-1 mb-5 text-muted">{description}</p>
        {children}
      </div>
    </main>
  )
}
