'use client'
import { useQuery } from '@tanstack/react-query'
import { ScrollText } from 'lucide-react'
import { api, read } from '../api/client.ts'
import { href } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { Charts } from './charts.tsx'
import { SitePicker } from './site-picker.tsx'
import { UnknownHosts } from './unknown-hosts.tsx'

const REFRESH_MS = 5000

const RANGES = [
  { value: 'hour', label: 'Last hour' },
  { value: 'day', label: 'Last day' },
] as const

export function TrafficPage() {
  const [query, setQuery] = useQueryString()
  const vhostId = query.get('vhost') ?? undefined
  const range = query.get('range') === 'day' ? 'day' : 'hour'
  const traffic = useQuery({
    queryKey: ['traffic', vhostId, range],
    queryFn: () => read(api.traffic.$get({ query: { vhostId, range } })),
    refetchInterval: REFRESH_MS,
  })
  return (
    <Page
      title="Traffic"
      description="What the sites have answered since the server started."
      actions={
        <ButtonLink icon={ScrollText} href={href('/logs/', { vhost: vhostId })}>
          Live log
        </ButtonLink>
      }
    >
      <div className="flex flex-wrap gap-2">
        <SitePicker />
        <Segmented
          label="Range"
          value={range}
          options={RANGES}
          onChange={(value) => setQuery({ range: value })}
        />
      </div>
      <Loaded query={traffic}>{(data) => <Charts {...data} />}</Loaded>
      {vhostId === undefined && <UnknownHosts />}
    </Page>
  )
}
