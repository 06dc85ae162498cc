import type { ReactNode } from 'react'
import { classNames } from './class-names.ts'

interface CardProps {
  title?: string
  description?: ReactNode
  actions?: ReactNode
  /** Leaves out the padding, for a list or table that reaches the edges. */
  flush?: boolean
  className?: string
  children: ReactNode
}

export function Card({ title, description, actions, flush, className, children }: CardProps) {
  return (
    <section
      aria-label={title}
      className={classNames('min-w-0 rounded-lg border bg-surface shadow-xs', className)}
    >
      {title && (
        <div className="flex min-h-12 flex-wrap items-center gap-x-4 gap-y-2 border-b px-4 py-2.5">
          <div className="min-w-0 flex-1 basis-32">
            <h2 className="text-base font-semibold wrap-anywhere">{title}</h2>
            {description && <p className="text-muted">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      <div className={flush ? 'overflow-clip rounded-[inherit]' : 'p-4'}>{children}</div>
    </section>
  )
}
