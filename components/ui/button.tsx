import { LoaderCircle, type LucideIcon } from 'lucide-react'
import Link from 'next/link'
import type { ComponentProps } from 'react'
import { classNames } from './class-names.ts'

const variants = {
  primary: 'bg-accent-solid text-on-solid shadow-xs hover:brightness-95',
  secondary: 'border border-line-strong bg-surface shadow-xs hover:bg-subtle',
  ghost: 'text-muted hover:bg-subtle hover:text-ink',
  danger: 'bg-danger-solid text-on-solid shadow-xs hover:brightness-95',
}
const sizes = { sm: 'h-7 gap-1.5 px-2 text-xs', md: 'h-8 gap-1.5 px-3' }
const base =
  'inline-flex shrink-0 items-center justify-center rounded-md font-medium whitespace-nowrap disabled:opacity-50'

interface Look {
  variant?: keyof typeof variants
  size?: keyof typeof sizes
  icon?: LucideIcon
}

export function Button({
  variant = 'secondary',
  size = 'md',
  icon: Icon,
  busy = false,
  disabled,
  className,
  children,
  ...props
}: Look & { busy?: boolean } & ComponentProps<'button'>) {
  return (
    <button
      type="button"
      disabled={disabled || busy}
      className={classNames(base, variants[variant], sizes[size], className)}
      {...props}
    >
      {busy ? (
        <LoaderCircle className="size-3.5 animate-spin" />
      ) : (
        Icon && <Icon className="size-3.5" />
      )}
      {children}
    </button>
  )
}

export function ButtonLink({
  variant = 'secondary',
  size = 'md',
  icon: Icon,
  className,
  children,
  ...props
}: Look & ComponentProps<typeof Link>) {
  return (
    <Link className={classNames(base, variants[variant], sizes[size], className)} {...props}>
      {Icon && <Icon className="size-3.5" />}
      {children}
    </Link>
  )
}

export function IconButton({
  icon: Icon,
  label,
  className,
  ...props
}: { icon: LucideIcon; label: string } & ComponentProps<'button'>) {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      className={classNames(base, variants.ghost, 'size-7', className)}
      {...props}
    >
      <Icon className="size-3.5" />
    </button>
  )
}
