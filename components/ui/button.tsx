import { LoaderCircle, type LucideIcon } from 'lucide-react'
import Link from 'next/link'
import type { ComponentProps } from 'react'
import type { Role } from '../../server/model/role.ts'
import { Only } from '../auth/only.tsx'
import { roleForPage } from '../auth/page-roles.ts'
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

interface Limited {
  /** Hides it from anyone with a lesser role. */
  needs?: Role
}

export function Button({
  needs,
  variant = 'secondary',
  size = 'md',
  icon: Icon,
  busy = false,
  disabled,
  className,
  children,
  ...props
}: Look & Limited & { busy?: boolean } & ComponentProps<'button'>) {
  const button = (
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
  return <Only needs={needs}>{button}</Only>
}

export function ButtonLink({
  variant = 'secondary',
  size = 'md',
  icon: Icon,
  className,
  children,
  ...props
}: Look & ComponentProps<typeof Link>) {
  const link = (
    <Link className={classNames(base, variants[variant], sizes[size], className)} {...props}>
      {Icon && <Icon className="size-3.5" />}
      {children}
    </Link>
  )
  return <Only needs={roleForPage(props.href)}>{link}</Only>
}

export function IconButton({
  needs,
  icon: Icon,
  label,
  className,
  ...props
}: { icon: LucideIcon; label: string } & Limited & ComponentProps<'button'>) {
  const button = (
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
  return <Only needs={needs}>{button}</Only>
}
