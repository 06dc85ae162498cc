import { ChevronLeft } from 'lucide-react'
import Link from 'next/link'
import type { ReactNode } from 'react'

interface PageProps {
  title: string
  description?: ReactNode
  /** Beside the title, such as a badge. */
  status?: ReactNode
  actions?: ReactNode
  back?: { href: string; label: string }
  children: ReactNode
}

export function Page({ title, description, status, actions, back, children }: PageProps) {
  return (
    <div className="mx-auto flex w-full max-w-7xl flex-1 flex-col gap-4 px-4 py-6 md:px-8 md:py-8">
      <div className="mb-1 flex flex-wrap items-end gap-x-4 gap-y-3">
        <div className="min-w-0 flex-1 basis-64">
          {back && (
            <Link
              href={back.href}
              className="mb-1 -ml-1 flex w-fit items-center gap-0.5 text-muted hover:text-ink"
            >
              <ChevronLeft className="size-3.5" />
              {back.label}
            </Link>
          )}
          <div className="flex flex-wrap items-center gap-x-3">
            <h1 className="text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
            {status}
          </div>
          {description && <p className="mt-1 text-muted">{description}</p>}
        </div>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </div>
  )
}
