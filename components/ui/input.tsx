'use client'
import { ChevronDown, Search } from 'lucide-react'
import type { ComponentProps } from 'react'
import { classNames } from './class-names.ts'
import { useFieldControl } from './field.tsx'

const control =
  'w-full min-w-0 rounded-md border border-line-strong bg-surface px-2.5 shadow-xs placeholder:text-muted/70 focus-visible:-outline-offset-1 disabled:opacity-50 aria-invalid:border-danger'

/** For host names, addresses and paths, which a browser must not correct. */
const literal = {
  spellCheck: false,
  autoCapitalize: 'off',
  autoCorrect: 'off',
  autoComplete: 'off',
}

export function Input({ mono, className, ...props }: { mono?: boolean } & ComponentProps<'input'>) {
  return (
    <input
      {...useFieldControl()}
      {...(mono && literal)}
      className={classNames(control, 'h-8', mono && 'font-mono', className)}
      {...props}
    />
  )
}

export function Textarea({
  mono,
  className,
  ...props
}: { mono?: boolean } & ComponentProps<'textarea'>) {
  return (
    <textarea
      {...useFieldControl()}
      {...(mono && literal)}
      className={classNames(control, 'py-1.5', mono && 'font-mono', className)}
      {...props}
    />
  )
}

export function Select({ className, ...props }: ComponentProps<'select'>) {
  return (
    <div className={classNames('relative min-w-0', className)}>
      <select
        {...useFieldControl()}
        className={classNames(control, 'h-8 appearance-none truncate pr-7')}
        {...props}
      />
      <ChevronDown className="pointer-events-none absolute top-2.25 right-2 size-3.5 text-muted" />
    </div>
  )
}

export function SearchInput({
  label,
  className,
  ...props
}: { label: string } & ComponentProps<'input'>) {
  return (
    <div className={classNames('relative min-w-0', className)}>
      <Search className="pointer-events-none absolute top-2.25 left-2.5 size-3.5 text-muted" />
      <Input type="search" aria-label={label} className="pl-8" {...literal} {...props} />
    </div>
  )
}
