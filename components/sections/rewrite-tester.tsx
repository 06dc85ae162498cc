'use client'
import { useMemo, useState } from 'react'
import { TrialAnswer, TrialSteps } from '../editor/trial-answer.tsx'
import { useTrialRequest } from '../editor/use-trial-request.ts'
import { TextCell } from './cells.tsx'

export function RewriteTester() {
  const [header, setHeader] = useState('')
  const headers = useMemo(() => {
    const [, name, value = ''] = /^\s*([\w-]+)\s*:\s*(.*)$/.exec(header) ?? []
    return name ? { [name]: value } : undefined
  }, [header])
  const trial = useTrialRequest(headers)
  const steps = trial.hop?.preview.steps.filter(({ phase }) => phase === 'rewrite') ?? []
  return (
    <div
      role="group"
      aria-label="Rewrite tester"
      // These fields are no part of the config, so Enter must not save it.
      onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      className="flex flex-col gap-3 border-t pt-3"
    >
      <div className="flex flex-wrap gap-2">
        <TextCell
          label="Test a path or URL"
          required={false}
          value={trial.typed}
          onChange={trial.setTyped}
        />
        <TextCell
          label="With a request header"
          required={false}
          placeholder="User-Agent: curl"
          value={header}
          onChange={setHeader}
        />
      </div>
      {steps.length > 0 && <TrialSteps steps={steps} />}
      <TrialAnswer {...trial} />
    </div>
  )
}
