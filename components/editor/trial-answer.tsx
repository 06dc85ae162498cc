'use client'
import { Check, Dot, Minus, X } from 'lucide-react'
import type { Step } from '../../server/model/preview.ts'
import { StatusBadge } from '../answer/answer-line.tsx'
import { problemOf } from '../api/client.ts'
import { ErrorText } from '../api/error-text.tsx'
import { classNames } from '../ui/class-names.ts'
import { useEditor } from './editor-context.ts'
import type { useTrialRequest } from './use-trial-request.ts'

const outcomes = {
  won: { icon: Check, label: 'Matched', ink: 'text-success' },
  lost: { icon: Minus, label: 'No match', ink: 'text-muted' },
  refused: { icon: X, label: 'Refused', ink: 'text-danger' },
  note: { icon: Dot, label: 'Note', ink: 'text-muted' },
}

export function TrialSteps({ steps }: { steps: Step[] }) {
  return (
    <ol className="flex flex-col gap-1.5 text-xs">
      {steps.map(({ outcome, text, captures = [] }, index) => {
        const { icon: Icon, label, ink } = outcomes[outcome]
        return (
          <li key={index} className="flex gap-1.5">
            <Icon
              role="img"
              aria-label={label}
              className={classNames('mt-px size-3.5 shrink-0', ink)}
            />
            <span className="min-w-0 wrap-anywhere">
              {text}
              {captures.slice(1).map((capture, at) => (
                <code key={at} className="ml-1.5 inline-block rounded bg-subtle px-1">
                  {`Capture ${at + 1}: "${capture}"`}
                </code>
              ))}
            </span>
          </li>
        )
      })}
    </ol>
  )
}

export function TrialAnswer({ hop, error }: ReturnType<typeof useTrialRequest>) {
  const { subject } = useEditor()
  if (error) {
    const blocked = problemOf(error)?.errors?.some(
      ({ field, source }) => source ?? field?.startsWith('edits'),
    )
    return (
      <div className="text-muted wrap-anywhere">
        {blocked ? 'Finish the form to see the answer.' : <ErrorText error={error} />}
      </div>
    )
  }
  if (!hop) return <p className="text-muted">Asking…</p>
  const { listening, vhost, location, upstream, file } = hop.preview
  const other = listening && (vhost?.id ?? null) !== subject.id
  return (
    <div role="status" className="flex flex-col gap-1 wrap-anywhere">
      <p className="flex items-start gap-2">
        <StatusBadge answer={hop.preview} />
        <code className="min-w-0 text-xs/5 text-muted">{hop.url}</code>
      </p>
      {listening && (
        <p className={classNames(other && 'text-warning')}>
          {other
            ? `Answered by ${vhost?.label ?? 'the main server'} instead.`
            : `Answered by ${vhost ? 'this site' : 'the main server'}.`}
        </p>
      )}
      {(location ?? upstream ?? file) && (
        <code className="text-xs">→ {location ?? upstream ?? file}</code>
      )}
    </div>
  )
}
