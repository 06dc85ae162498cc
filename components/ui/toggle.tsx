import { Switch as RadixSwitch } from 'radix-ui'
import type { ComponentProps, ReactNode } from 'react'
import { classNames } from './class-names.ts'

export function Switch(props: ComponentProps<typeof RadixSwitch.Root>) {
  return (
    <RadixSwitch.Root
      className="h-4.5 w-8 shrink-0 rounded-full bg-line-strong p-0.5 disabled:opacity-50 data-[state=checked]:bg-accent-solid"
      // A remark that appears above may move it between the press and the release.
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      {...props}
    >
      <RadixSwitch.Thumb className="block size-3.5 rounded-full bg-on-solid shadow-xs transition-transform data-[state=checked]:translate-x-3.5" />
    </RadixSwitch.Root>
  )
}

interface CheckboxProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  onChange: (checked: boolean) => void
  /** The label. Without one, give `aria-label`. */
  children?: ReactNode
  /** The Apache words that the box stands for. */
  directive?: string
}

export function Checkbox({ onChange, children, directive, className, ...props }: CheckboxProps) {
  return (
    <label className={classNames('flex cursor-pointer items-start gap-2', className)}>
      <input
        type="checkbox"
        className="my-0.75 size-3.5 shrink-0 cursor-pointer accent-accent-solid"
        onChange={(event) => onChange(event.target.checked)}
        {...props}
      />
      {children && (
        <span className="min-w-0">
          {children}
          {directive && <code className="ml-2 text-[11px] text-muted">{directive}</code>}
        </span>
      )}
    </label>
  )
}
