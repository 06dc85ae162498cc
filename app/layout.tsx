import type { Metadata } from 'next'
import type { ReactNode } from 'react'
import { noEvalScript } from '../components/shell/no-eval.ts'
import { Shell } from '../components/shell/shell.tsx'
import { restoreThemeScript } from '../components/shell/theme.ts'
import './globals.css'

export const metadata: Metadata = { title: { default: 'Hostyard', template: '%s · Hostyard' } }

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script dangerouslySetInnerHTML={{ __html: restoreThemeScript }} />
        <script dangerouslySetInnerHTML={{ __html: noEvalScript }} />
      </head>
      <body>
        <Shell>{children}</Shell>
      </body>
    </html>
  )
}
