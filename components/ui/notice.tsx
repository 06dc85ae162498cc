import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { classNames } from './class-names.ts'

const tones = {
  neutral: { icon: Info, box: 'bg-subtle', ink: 'text-muted' },
  accent: { icon: Info, box: 'border-accent/25 bg-accent-soft', ink: 'text-accent' },
  success: { icon: CircleCheck, box: 'border-success/25 bg-success-soft', ink: 'text-success' },
  warning: { icon: TriangleAlert, box: 'border-warning/25 bg-warning-soft', ink: 'text-warning' },
  danger: { icon: CircleAlert, box: 'border-danger/25 bg-danger-soft', ink: 'text-danger' },
}

interface NoticeProps {
  tone?: keyof typeof tones
  title?: string
  actions?: ReactNode
  children?: ReactNode
}

export function Notice({ tone = 'neutral', title, actions, children }: NoticeProps) {
  const { icon: Icon, box, ink } = tones[tone]
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={classNames('flex flex-wrap items-center gap-2 rounded-lg border px-3 py-2', box)}
    >
      <div className="flex min-w-0 flex-1 basis-56 gap-2">
        <Icon className={classNames('mt-0.5 size-4 shrink-0', ink)} />
        <div className="min-w-0 flex-1 wrap-anywhere">
          {title && <p className="font-medium">{title}</p>}
          {children}
        </div>
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  )
}
