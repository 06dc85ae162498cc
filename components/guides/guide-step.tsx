import { Check } from 'lucide-react'
import type { ReactNode } from 'react'
import { classNames } from '../ui/class-names.ts'

const looks = {
  done: 'border-success/30 bg-success-soft text-success',
  open: 'border-transparent bg-accent-solid text-on-solid',
  waiting: 'bg-surface text-muted',
}

interface GuideStepProps {
  number: number
  title: string
  description: ReactNode
  state: keyof typeof looks
  /** Hidden while the step is waiting. */
  children?: ReactNode
}

export function GuideStep({ number, title, description, state, children }: GuideStepProps) {
  return (
    <li aria-label={title} className="group/step flex gap-3">
      <div className="flex flex-col items-center">
        <span
          className={classNames(
            'grid size-6 place-items-center rounded-full border text-xs font-medium',
            looks[state],
          )}
        >
          {state === 'done' ? <Check role="img" aria-label="Done" className="size-3.5" /> : number}
        </span>
        <span className="w-px flex-1 bg-line group-last/step:hidden" />
      </div>
      <div className="flex min-w-0 flex-1 flex-col gap-3 pb-7 group-last/step:pb-0">
        <div>
          <h2 className="text-base/6 font-semibold">{title}</h2>
          <p className="wrap-anywhere text-muted">{description}</p>
        </div>
        {state !== 'waiting' && children}
      </div>
    </li>
  )
}
