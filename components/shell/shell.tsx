'use client'
import { QueryClientProvider } from '@tanstack/react-query'
import { Suspense, useState, type CSSProperties, type ReactNode } from 'react'
import { Toaster } from 'sonner'
import { createQueryClient } from '../api/query-client.ts'
import { useLiveUpdates } from '../api/use-live-updates.ts'
import { AuthGate } from '../auth/auth-gate.tsx'
import { PageGate } from '../auth/page-gate.tsx'
import { DraftBar } from '../draft/draft-bar.tsx'
import { CommandPalette } from '../palette/command-palette.tsx'
import { ReviewDialog } from '../review/review-dialog.tsx'
import { ReviewContext } from '../review/use-review.ts'
import type { Write } from '../review/write.ts'
import { useShortcut } from '../ui/use-shortcut.ts'
import { Sidebar } from './sidebar.tsx'

const toastStyle = {
  fontFamily: 'inherit',
  '--normal-bg': 'var(--color-surface)',
  '--normal-text': 'var(--color-ink)',
  '--normal-border': 'var(--color-line-strong)',
} as CSSProperties

function Console({ children }: { children: ReactNode }) {
  const connected = useLiveUpdates()
  const [write, setWrite] = useState<Write | null>(null)
  const [searching, setSearching] = useState(false)
  useShortcut('k', () => setSearching(!searching))
  return (
    <ReviewContext value={setWrite}>
      <div className="flex min-h-dvh max-md:flex-col">
        <a
          href="#content"
          className="fixed top-2 left-2 z-50 rounded-md bg-surface px-3 py-2 shadow-pop not-focus:-top-20"
        >
          Skip to content
        </a>
        <Sidebar connected={connected} onSearch={() => setSearching(true)} />
        <main id="content" className="flex min-w-0 flex-1 flex-col">
          <DraftBar />
          <Suspense>
            <PageGate>{children}</PageGate>
          </Suspense>
        </main>
      </div>
      {searching && <CommandPalette onClose={() => setSearching(false)} />}
      {write && <ReviewDialog write={write} onClose={() => setWrite(null)} />}
    </ReviewContext>
  )
}

/** Pages render only in the browser, and only for someone who is signed in. */
export function Shell({ children }: { children: ReactNode }) {
  const [client] = useState(createQueryClient)
  return (
    <QueryClientProvider client={client}>
      <AuthGate>
        <Console>{children}</Console>
      </AuthGate>
      <Toaster position="top-center" style={toastStyle} />
    </QueryClientProvider>
  )
}
