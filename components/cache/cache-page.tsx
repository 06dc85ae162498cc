'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { DatabaseZap, LayoutTemplate } from 'lucide-react'
import { formatBytes } from '../../server/model/byte-size.ts'
import type { SiteCache } from '../../server/model/cache.ts'
import { api, read } from '../api/client.ts'
import { sourceHref } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { Figures } from './figures.tsx'
import { PurgeButton } from './purge-button.tsx'

const REFRESH_MS = 2000

function SiteCard({ site }: { site: SiteCache }) {
  const { vhost, limit, sharesLimit, trouble } = site
  const [vhostId, label] = [vhost?.id ?? null, vhost?.label ?? 'Main server']
  const actions = (
    <>
      <PurgeButton size="sm" vhostId={vhostId} subject={label} />
      <ButtonLink size="sm" prefetch={false} href={sourceHref({ vhostId })}>
        Edit
      </ButtonLink>
    </>
  )
  const bound = `${sharesLimit ? 'shared limit' : 'limit'} ${formatBytes(limit)}`
  return (
    <Card title={label} actions={actions}>
      <div className="flex flex-col gap-3">
        {trouble && <Notice tone="warning">{trouble}</Notice>}
        <Figures figures={site} bound={bound} />
      </div>
    </Card>
  )
}

function NoCache() {
  const action = (
    <ButtonLink icon={LayoutTemplate} href="/templates/">
      Start from a template
    </ButtonLink>
  )
  return (
    <EmptyState icon={DatabaseZap} title="No site has a cache" actions={action}>
      Turn it on in the Cache section of a site that passes requests to an app.
    </EmptyState>
  )
}

export function CachePage() {
  const page = usePage(50)
  const asked = { offset: String(page.offset), limit: String(page.size) }
  const query = useQuery({
    queryKey: ['cache', asked],
    queryFn: () => read(api.cache.$get({ query: asked })),
    refetchInterval: REFRESH_MS,
    placeholderData: keepPreviousData,
  })
  return (
    <Page
      title="Cache"
      description="Responses kept from upstreams. Requests are counted since the server started."
      actions={query.data?.total ? <PurgeButton subject="every site" /> : undefined}
    >
      <Loaded query={query}>
        {(report) => (
          <>
            {report.total === 0 && <NoCache />}
            {report.total > 1 && (
              <Card title="All sites">
                <Figures figures={report} bound={count(report.total, 'site')} />
              </Card>
            )}
            {report.items.map((site) => (
              <SiteCard key={site.vhost?.id ?? ''} site={site} />
            ))}
            <Pager {...page} total={report.total} />
          </>
        )}
      </Loaded>
    </Page>
  )
}
