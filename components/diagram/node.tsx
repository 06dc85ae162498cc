import type { LucideIcon } from 'lucide-react'
import Link from 'next/link'
import type { ReactNode } from 'react'
import { classNames } from '../ui/class-names.ts'

interface NodeProps {
  id: string
  icon: LucideIcon | number
  label: string
  /** The label is in words, and not a name, address or path. */
  plain?: boolean
  href?: string
  /** The traced request passes through it. */
  lit?: boolean
  /** No request reaches it. */
  dead?: boolean
  /** After the label, such as badges. */
  marks?: ReactNode
  children?: ReactNode
}

/** A box of a diagram. A number in place of the icon is its place in an order. */
export function Node(props: NodeProps) {
  const { id, icon: Icon, label, plain, href, lit, dead, marks, children } = props
  const text = classNames(
    'max-w-[calc(100%-1.5rem)] truncate text-xs/5 font-medium',
    !plain && 'font-mono',
  )
  const ink = lit ? 'text-accent' : 'text-muted'
  return (
    <div
      data-node={id}
      aria-current={lit || undefined}
      className={classNames(
        'min-w-0 scroll-mt-36 scroll-mb-16 rounded-lg border px-2.5 py-1.5',
        lit && 'border-accent bg-accent-soft ring-3 ring-accent/15',
        !lit && (dead ? 'border-dashed border-line-strong bg-canvas' : 'bg-surface shadow-xs'),
      )}
    >
      <div className="flex min-h-5 flex-wrap items-center gap-x-2 gap-y-1">
        {typeof Icon === 'number' ? (
          <span className={classNames('min-w-3.5 shrink-0 text-center text-xs tabular-nums', ink)}>
            {Icon}
          </span>
        ) : (
          <Icon className={classNames('size-3.5 shrink-0', ink)} />
        )}
        {href ? (
          <Link href={href} prefetch={false} title={label} className={`${text} hover:underline`}>
            {label}
          </Link>
        ) : (
          <span title={label} className={text}>
            {label}
          </span>
        )}
        {marks && <span className="ml-auto flex shrink-0 items-center gap-1">{marks}</span>}
      </div>
      <div className="pl-5.5 text-xs wrap-anywhere text-muted empty:hidden">{children}</div>
    </div>
  )
}
