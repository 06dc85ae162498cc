'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { ChartColumn, Pause, Play } from 'lucide-react'
import { useState } from 'react'
import { api, read } from '../api/client.ts'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { useQueryString } from '../ui/use-query-string.ts'
import { LogFilters } from './log-filters.tsx'
import { LogLines } from './log-lines.tsx'

const REFRESH_MS = 1000

export function LogsPage() {
  const [parameters] = useQueryString()
  const [paused, setPaused] = useState(false)
  const query = {
    vhostId: parameters.get('vhost') ?? undefined,
    status: parameters.get('status') ?? undefined,
    search: useDebounced(parameters.get('search')) ?? undefined,
    limit: '200',
  }
  const log = useQuery({
    queryKey: ['logs', query],
    queryFn: () => read(api.logs.$get({ query })),
    refetchInterval: paused ? false : REFRESH_MS,
    refetchOnWindowFocus: !paused,
    placeholderData: keepPreviousData,
  })
  const live = !paused && !log.isError && log.data?.state === 'on'
  return (
    <Page
      title="Logs"
      description="The last requests, the newest first. Open one to trace it through today's config."
      status={
        <Badge dot tone={live ? 'success' : 'neutral'}>
          {live ? 'Following' : paused ? 'Paused' : 'Not following'}
        </Badge>
      }
      actions={
        <>
          <ButtonLink icon={ChartColumn} href={href('/traffic/', { vhost: query.vhostId })}>
            Charts
          </ButtonLink>
          <Button icon={paused ? Play : Pause} onClick={() => setPaused(!paused)}>
            {paused ? 'Resume' : 'Pause'}
          </Button>
        </>
      }
    >
      <LogFilters />
      <Loaded query={log}>
        {(data) => <LogLines log={data} filtered={Boolean(query.status ?? query.search)} />}
      </Loaded>
    </Page>
  )
}
