'use client'
import { useMutation } from '@tanstack/react-query'
import { useId, useState, type ReactNode } from 'react'
import type { Choices, Clash, Side } from '../../server/model/clash.ts'
import { problemOf } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { fieldLabel } from '../editor/field-labels.ts'
import { Button } from '../ui/button.tsx'

type Labels = Record<Side | 'both', string>

interface ClashChoiceProps {
  clash: Clash
  labels: Labels
  chosen: Side | undefined
  onChoose: (side: Side) => void
}

function ClashChoice({ clash, labels, chosen, onChoose }: ClashChoiceProps) {
  const name = useId()
  const { field, place, base } = clash
  const what = field && field !== 'directives' ? `the ${fieldLabel(field)} of` : 'this in'
  return (
    <fieldset className="grid min-w-0 gap-2 sm:grid-cols-2">
      <legend className="mb-1">
        {labels.both} changed {what} <code>{place.join(' › ')}</code>
      </legend>
      {base !== null && !base.includes('\n') && (
        <p className="text-xs text-muted sm:col-span-2">
          It was <code>{base}</code>
        </p>
      )}
      {(['mine', 'theirs'] as const).map((side) => (
        <label
          key={side}
          className="min-w-0 cursor-pointer rounded-md border bg-surface p-2 has-checked:border-accent"
        >
          <input
            type="radio"
            name={name}
            checked={chosen === side}
            onChange={() => onChoose(side)}
            className="mr-2 align-middle accent-accent-solid"
          />
          {labels[side]}
          {clash[side] === null ? (
            <span className="mt-1 block text-xs text-muted italic">Removed</span>
          ) : (
            <code className="mt-1 block text-xs whitespace-pre-wrap">{clash[side]}</code>
          )}
        </label>
      ))}
    </fieldset>
  )
}

interface SettleClashesProps {
  /** Undefined while they aren't known yet. */
  clashes: Clash[] | undefined
  labels?: Labels
  /** The words on the button. */
  action: string
  /** Merges with these choices. It may give, or be refused with, clashes that are still open. */
  onSettle: (choices: Choices) => Promise<Clash[]>
  /** Buttons that stand after the one that merges. */
  children?: ReactNode
}

const USUAL_LABELS = { both: 'You both', mine: 'Keep yours', theirs: 'Take theirs' }

/** Each clash side by side, with neither side chosen, and the button that merges once all are. */
export function SettleClashes(props: SettleClashesProps) {
  const { clashes, labels = USUAL_LABELS, action, onSettle, children } = props
  const [choices, setChoices] = useState<Choices>({})
  const settle = useMutation({ meta: showsOwnError, mutationFn: () => onSettle(choices) })
  // One choice can bring another clash to light.
  const further = settle.data ?? problemOf(settle.error)?.clashes ?? []
  const all = [...new Map([...(clashes ?? []), ...further].map((one) => [one.id, one])).values()]
  const open = all.filter(({ id }) => !choices[id]).length
  return (
    <div className="mt-2 mb-1 flex flex-col gap-3">
      {all.map((clash) => (
        <ClashChoice
          key={clash.id}
          clash={clash}
          labels={labels}
          chosen={choices[clash.id]}
          onChoose={(side) => setChoices({ ...choices, [clash.id]: side })}
        />
      ))}
      {settle.error && further.length === 0 && (
        <p role="alert" className="text-danger">
          {settle.error.message}
        </p>
      )}
      <div className="flex flex-wrap items-center gap-2">
        <Button
          size="sm"
          disabled={!clashes || open > 0}
          busy={settle.isPending}
          onClick={() => settle.mutate()}
        >
          {action}
        </Button>
        {children}
        {open > 0 && <span className="text-xs text-muted">Choose a side for each first.</span>}
      </div>
    </div>
  )
}
