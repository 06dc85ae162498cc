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
  /** Small marks and buttons at the end of the label's line. */
  marks?: ReactNode
  children?: ReactNode
}

/** A box of a diagram. A number in place of the icon is its place in an order. */
export function Node(props: NodeProps) {
  const { id, icon: Icon, label, plain, href, lit, dead, marks, children } = props
  const text = classNames(
    'min-w-0 truncate text-xs/5 font-medium',
    !plain && 'font-mono',
    // Paths differ at their end, so a long one is cut at its start.
    label.startsWith('/') && '[direction:rtl]',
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
      <div className="flex h-5 items-center gap-2">
        {typeof Icon === 'number' ? (
          <span className={classNames('min-w-3.5 shrink-0 text-center text-xs tabular-nums', ink)}>
            {Icon}
          </span>
        ) : (
          <Icon className={classNames('size-3.5 shrink-0', ink)} />
        )}
        {href ? (
          <Link href={href} prefetch={false} title={label} className={`${text} hover:underline`}>
            <bdi dir="ltr">{label}</bdi>
          </Link>
        ) : (
          <span title={label} className={text}>
            <bdi dir="ltr">{label}</bdi>
          </span>
        )}
        {marks && <span className="ml-auto flex shrink-0 items-center gap-1">{marks}</span>}
      </div>
      <div className="pl-5.5 text-xs wrap-anywhere text-muted empty:hidden">{children}</div>
    </div>
  )
}
