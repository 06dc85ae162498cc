'use client'
import { createContext, useContext, useId, type ReactNode } from 'react'
import { classNames } from './class-names.ts'

interface ControlProps {
  id?: string
  'aria-describedby'?: string
  'aria-invalid'?: boolean
}

const FieldContext = createContext<ControlProps>({})

/** What ties a control to the label and messages of the `Field` around it. */
export function useFieldControl(): ControlProps {
  return useContext(FieldContext)
}

interface FieldProps {
  label: string
  /** The Apache directive that the field stands for. */
  directive?: string
  hint?: ReactNode
  error?: string | null
  /** A quieter label, for one of several controls in a row. */
  compact?: boolean
  className?: string
  children: ReactNode
}

export function Field({ label, directive, hint, error, compact, className, children }: FieldProps) {
  const id = useId()
  const messageId = error || hint ? `${id}-message` : undefined
  return (
    <div className={classNames('flex min-w-0 flex-col', compact ? 'gap-1' : 'gap-1.5', className)}>
      <div className="flex items-baseline justify-between gap-2">
        <label htmlFor={id} className={compact ? 'text-xs text-muted' : 'font-medium'}>
          {label}
        </label>
        {directive && <code className="truncate text-[11px] text-muted">{directive}</code>}
      </div>
      <FieldContext value={{ id, 'aria-describedby': messageId, 'aria-invalid': Boolean(error) }}>
        {children}
      </FieldContext>
      {messageId && (
        <p
          id={messageId}
          role={error ? 'alert' : undefined}
          className={classNames('text-xs wrap-anywhere', error ? 'text-danger' : 'text-muted')}
        >
          {error || hint}
        </p>
      )}
    </div>
  )
}
