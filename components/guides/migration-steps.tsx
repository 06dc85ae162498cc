'use client'
import { skipToken, useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import type { Edit } from '../../server/model/edit.ts'
import type { Migration } from '../../server/model/migration.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { RequestChecks } from '../answer/request-checks.tsx'
import { api, read } from '../api/client.ts'
import { useReview } from '../review/use-review.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { DnsRecords } from './dns-records.tsx'
import { GuideStep } from './guide-step.tsx'
import { MigrationAddresses } from './migration-addresses.tsx'

interface StepButtonProps {
  label: string
  title: string
  edits: Edit[]
  disabled?: boolean
}

function StepButton({ label, title, edits, disabled }: StepButtonProps) {
  const review = useReview()
  return (
    <Button
      variant="primary"
      disabled={disabled}
      className="self-start"
      onClick={() => review({ title, message: title, edits })}
    >
      {label}
    </Button>
  )
}

const listed = ({ moves }: Migration, end: 'from' | 'to') =>
  moves.map((move) => move[end]).join(' and ')

/** `reached` says that the site answers on each of its new addresses. */
function Retirement({ plan, reached }: { plan: Migration; reached: boolean }) {
  const [waited, setWaited] = useState(false)
  const { stage, vhost, retireEdits } = plan
  const [from, to] = [listed(plan, 'from'), listed(plan, 'to')]
  if (!reached) {
    return (
      <Notice tone="warning" title="The move can't be finished yet">
        {vhost.label} must first answer on {to}.
      </Notice>
    )
  }
  if (stage === 'new-only') {
    const map = (
      <ButtonLink size="sm" href="/">
        See it on the map
      </ButtonLink>
    )
    return (
      <Notice tone="success" title="The move is done" actions={map}>
        {vhost.label} is on {to}, and has left {from}.
      </Notice>
    )
  }
  return (
    <>
      <Checkbox checked={waited} onChange={setWaited}>
        DNS has the new IP, and the old records’ time to live has passed
      </Checkbox>
      <StepButton
        label={`Retire ${from}`}
        title={`Take ${vhost.label} off ${from}`}
        edits={retireEdits}
        disabled={!waited}
      />
    </>
  )
}

export function MigrationSteps({ site }: { site: VhostView }) {
  const [query] = useQueryString()
  const [from, to] = [query.get('from'), query.get('to')]
  const { data, error } = useQuery({
    queryKey: ['migration', site.id, from, to],
    queryFn:
      from && to
        ? () => read(api.guides.migration.$post({ json: { vhostId: site.id, from, to } }))
        : skipToken,
  })
  const plan = error ? undefined : data
  const added = plan?.addEdits.length === 0
  const moved = added && plan.stage === 'new-only'
  const isNew = ({ address }: { address: string }) => plan?.moves.some(({ to }) => to === address)
  const checks = plan?.checks.filter((check) => !moved || isNew(check)) ?? []
  const astray = checks.filter(({ reachesVhost }) => !reachesVhost)
  const reached = !astray.some(isNew)
  const later = moved && reached ? 'done' : added ? 'open' : 'waiting'
  return (
    <ol className="max-w-3xl">
      <GuideStep
        number={1}
        title="Choose the new IP"
        description="Each of the site’s ports moves, HTTPS included. This page’s URL keeps your place."
        state={plan ? 'done' : 'open'}
      >
        <MigrationAddresses site={site} error={error} />
        {plan?.warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {warning}
          </Notice>
        ))}
      </GuideStep>
      <GuideStep
        number={2}
        title="Add the new address"
        description="The site keeps its old address too, so no visitor notices."
        state={added ? 'done' : plan ? 'open' : 'waiting'}
      >
        {plan && !added && (
          <StepButton
            label={`Add ${listed(plan, 'to')}`}
            title={`Put ${site.label} on ${listed(plan, 'to')} too`}
            edits={plan.addEdits}
          />
        )}
      </GuideStep>
      <GuideStep
        number={3}
        title="See that both answer"
        description="The same request, sent to each address, must reach this site."
        state={added && astray.length === 0 ? 'done' : later}
      >
        {astray.map(({ address }) => (
          <Notice key={address} tone="danger">
            On {address}, the request doesn’t reach {site.label}. Open its trace to see why.
          </Notice>
        ))}
        <RequestChecks requests={checks.map(({ request }) => request)} />
      </GuideStep>
      <GuideStep
        number={4}
        title="Change DNS"
        description="Set these records where the names are managed. Caches keep the old IP for a while."
        state={later}
      >
        <DnsRecords records={plan?.dns ?? []} />
      </GuideStep>
      <GuideStep
        number={5}
        title="Retire the old address"
        description="A client that still uses the old IP then gets whichever site is left there."
        state={later}
      >
        {plan && <Retirement plan={plan} reached={reached} />}
      </GuideStep>
    </ol>
  )
}
