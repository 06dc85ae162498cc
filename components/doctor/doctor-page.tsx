'use client'
import { useQuery } from '@tanstack/react-query'
import { RefreshCw } from 'lucide-react'
import type { Check } from '../../server/model/doctor.ts'
import { api, read } from '../api/client.ts'
import { gravestFirst, SeverityBadge, severityTones } from '../finding-list/severity.tsx'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { ShowMore } from '../ui/show-more.tsx'

function CheckResult({ area, summary, problems }: Check) {
  const sorted = problems.toSorted(gravestFirst)
  const [worst] = sorted
  return (
    <section aria-label={area} className="px-4 py-3">
      <div className="flex items-start gap-3">
        <div className="min-w-0 flex-1">
          <h2 className="font-medium capitalize">{area}</h2>
          <p className="text-muted">{summary}</p>
        </div>
        <Badge dot tone={worst ? severityTones[worst.severity] : 'success'}>
          {worst ? count(problems.length, 'problem') : 'Fine'}
        </Badge>
      </div>
      <ShowMore items={sorted} first={10}>
        {(shown) =>
          shown.map(({ severity, message }, index) => (
            <p key={index} className="mt-2 flex items-start gap-2">
              <SeverityBadge severity={severity} />
              <span className="min-w-0 wrap-anywhere">{message}</span>
            </p>
          ))
        }
      </ShowMore>
    </section>
  )
}

export function DoctorPage() {
  const query = useQuery({
    queryKey: ['doctor'],
    queryFn: () => read(api.doctor.$get({ query: {} })),
    // Each run connects to every upstream, so a change elsewhere mustn't start one.
    staleTime: 'static',
    gcTime: 0,
  })
  return (
    <Page
      title="Doctor"
      description="Whether this machine has what the config needs."
      actions={
        <Button icon={RefreshCw} busy={query.isFetching} onClick={() => void query.refetch()}>
          Check again
        </Button>
      }
    >
      <Loaded query={query}>
        {({ checks }) => (
          <Card flush>
            <div className="divide-y">
              {checks.map((check) => (
                <CheckResult key={check.area} {...check} />
              ))}
            </div>
          </Card>
        )}
      </Loaded>
    </Page>
  )
}
