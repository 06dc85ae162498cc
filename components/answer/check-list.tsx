import { Check as Tick, Minus, TriangleAlert } from 'lucide-react'
import type { Check } from '../../server/model/check.ts'
import { classNames } from '../ui/class-names.ts'
import { Notice } from '../ui/notice.tsx'
import { ShowMore } from '../ui/show-more.tsx'

const looks = {
  works: { icon: Tick, label: 'Works', ink: 'text-success' },
  fails: { icon: TriangleAlert, label: 'Fails', ink: 'text-warning' },
  untried: { icon: Minus, label: 'Not tried', ink: 'text-muted' },
}

export const failuresIn = (checks: Check[]) => checks.filter(({ outcome }) => outcome === 'fails')

/** The failures come first. */
export function CheckList({ checks }: { checks: Check[] }) {
  const sorted = [...new Set([...failuresIn(checks), ...checks])]
  return (
    <ShowMore items={sorted} first={6}>
      {(shown) => (
        <ul aria-label="Checks" className="flex flex-col gap-1.5 text-xs">
          {shown.map(({ outcome, message }, index) => {
            const { icon: Icon, label, ink } = looks[outcome]
            return (
              <li key={index} className="flex gap-1.5">
                <Icon
                  role="img"
                  aria-label={label}
                  className={classNames('mt-px size-3.5 shrink-0', ink)}
                />
                <span className="min-w-0 wrap-anywhere">{message}</span>
              </li>
            )
          })}
        </ul>
      )}
    </ShowMore>
  )
}

/** Shows nothing unless a check fails. */
export function FailedChecks({
  checks,
  title = "This won't do all that it is meant to",
}: {
  checks: Check[]
  title?: string
}) {
  const failures = failuresIn(checks)
  if (failures.length === 0) return null
  return (
    <Notice tone="warning" title={title}>
      <div className="pt-1.5">
        <CheckList checks={failures} />
      </div>
    </Notice>
  )
}
