import type { LucideIcon } from 'lucide-react'
import { RadioGroup } from 'radix-ui'

interface SegmentedProps<Value extends string> {
  label: string
  value: Value
  options: readonly { value: Value; label: string; icon?: LucideIcon }[]
  onChange: (value: Value) => void
}

/** One choice among a few, such as between two views of a page. */
export function Segmented<Value extends string>({
  label,
  value,
  options,
  onChange,
}: SegmentedProps<Value>) {
  return (
    <RadioGroup.Root
      aria-label={label}
      value={value}
      onValueChange={(next) => onChange(next as Value)}
      className="inline-flex w-fit max-w-full flex-wrap gap-0.5 rounded-lg border bg-subtle p-0.5"
    >
      {options.map(({ value, label, icon: Icon }) => (
        <RadioGroup.Item
          key={value}
          value={value}
          className="inline-flex h-6.5 items-center gap-1.5 rounded-md px-2 font-medium sm:px-2.5 whitespace-nowrap text-muted ring-line-strong hover:text-ink aria-checked:bg-surface aria-checked:text-ink aria-checked:ring-1"
        >
          {Icon && <Icon className="size-3.5 max-sm:hidden" />}
          {label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  )
}
