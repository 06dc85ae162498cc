import type { ComponentProps } from 'react'

interface FormProps extends Omit<ComponentProps<'form'>, 'onSubmit'> {
  /** Gets a reader of the named inputs. */
  onSubmit: (value: (name: string) => string, form: HTMLFormElement) => void
}

export function Form({ onSubmit, className = 'flex flex-col gap-4', ...props }: FormProps) {
  return (
    <form
      className={className}
      onSubmit={(event) => {
        event.preventDefault()
        // React passes an event up through a portal, to a form that this dialog was opened from.
        event.stopPropagation()
        const data = new FormData(event.currentTarget)
        onSubmit((name) => String(data.get(name) ?? ''), event.currentTarget)
      }}
      {...props}
    />
  )
}
