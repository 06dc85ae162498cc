'use client'
import { useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import type { ServerPathInput, ServerPathPlan } from '../../server/model/server-path.ts'
import type { DiagramLane } from '../../server/model/template.ts'
import { api, fieldError, read } from '../api/client.ts'
import { FailedChecks } from '../answer/check-list.tsx'
import { LaneDiagram } from '../templates/lane-diagram.tsx'
import { urlPath } from '../tree/typed.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { TidyInput } from '../ui/tidy-input.tsx'
import { PlanResult } from './plan-result.tsx'
import { StrayError } from './stray-error.tsx'
import { usePlan } from './use-plan.tsx'

const MOST_DRAWN = 8

const planFor = (json: ServerPathInput) => read(api.guides['server-path'].$post({ json }))

function laneOf(address: string, sites: ServerPathPlan['sites']): DiagramLane {
  return {
    address,
    targets: [
      { kind: 'default', label: 'page of links', takes: 'no Host, and unknown names' },
      ...sites.slice(0, MOST_DRAWN).map(({ vhost, prefix }) => ({
        kind: 'site' as const,
        label: vhost.label,
        takes: `its name, or ${prefix} with no Host`,
      })),
    ],
  }
}

function Prefixes({ address, suggested }: { address: string; suggested: ServerPathPlan }) {
  const [prefixes, setPrefixes] = useState<Record<string, string>>({})
  const { start, busy, error, applied } = usePlan(() => planFor({ address, prefixes }), {
    withFiles: false,
  })
  if (applied) return <PlanResult plan={applied} />
  const sites = suggested.sites.map(({ vhost, prefix }) => ({
    vhost,
    prefix: prefixes[vhost.id] ?? prefix,
  }))
  const fields = sites.map(({ vhost }) => `prefixes.${vhost.id}`)
  return (
    <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-2">
      <Card
        title="A prefix for each site"
        description="Where no Host is sent, a rule takes the prefix off again. A new primary lists the sites, and also gets the names that no site has."
      >
        <Form onSubmit={start}>
          {sites.map(({ vhost: { id, label }, prefix }) => (
            <Field
              key={id}
              label={label}
              directive="ServerPath"
              error={fieldError(error, `prefixes.${id}`)}
            >
              <TidyInput
                tidy={urlPath}
                required
                value={prefix}
                onChange={(value) => setPrefixes({ ...prefixes, [id]: value })}
              />
            </Field>
          ))}
          <FailedChecks checks={suggested.checks} />
          <StrayError error={error} fields={fields} />
          <Button type="submit" variant="primary" busy={busy} className="self-end">
            Review
          </Button>
        </Form>
      </Card>
      <Card title="How it will route" flush>
        <LaneDiagram lanes={[laneOf(address, sites)]} />
      </Card>
    </div>
  )
}

export function ServerPathForm({ address }: { address: string }) {
  const suggestion = useQuery({
    queryKey: ['server-path', address],
    queryFn: () => planFor({ address }),
  })
  return (
    <Loaded query={suggestion}>{(plan) => <Prefixes address={address} suggested={plan} />}</Loaded>
  )
}
