import { Network } from 'lucide-react'
import type { Plan } from '../../server/model/plan.ts'
import { RequestChecks } from '../answer/request-checks.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

export function PlanResult({ plan: { requests } }: { plan: Plan }) {
  const map = (
    <ButtonLink size="sm" icon={Network} href="/">
      See it on the map
    </ButtonLink>
  )
  return (
    <>
      <Notice tone="success" title="It is live" actions={map}>
        {requests.length > 0 && 'These requests show it at work.'}
      </Notice>
      {requests.length > 0 && <RequestChecks requests={requests} />}
    </>
  )
}
