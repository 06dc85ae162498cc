import { Network } from 'lucide-react'
import type { Plan } from '../../server/model/plan.ts'
import { FailedChecks, failuresIn } from '../answer/check-list.tsx'
import { RequestChecks } from '../answer/request-checks.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

export function PlanResult({ plan: { requests, checks } }: { plan: Plan }) {
  const map = (
    <ButtonLink size="sm" icon={Network} href="/">
      See it on the map
    </ButtonLink>
  )
  return (
    <>
      {failuresIn(checks).length > 0 ? (
        <FailedChecks
          title="It was applied, but doesn't do all that it is meant to"
          checks={checks}
        />
      ) : (
        <Notice tone="success" title="It is live" actions={map}>
          Each of these requests reaches the site that it is meant for.
        </Notice>
      )}
      <RequestChecks requests={requests} />
    </>
  )
}
