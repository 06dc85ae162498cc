'use client'
import { Cable, LayoutTemplate } from 'lucide-react'
import type { SiteUpstreams } from '../../server/model/upstream.ts'
import { sourceHref } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { MemberRow, UpstreamRow } from './upstream-row.tsx'
import { failingOf, useUpstreams } from './use-upstreams.ts'

function SiteCard({ site }: { site: SiteUpstreams }) {
  const { vhost, upstreams, balancers } = site
  const down = failingOf(site).length
  const actions = (
    <>
      {down > 0 && <Badge tone="danger">{down} down</Badge>}
      <ButtonLink size="sm" prefetch={false} href={sourceHref({ vhostId: vhost?.id ?? null })}>
        Edit
      </ButtonLink>
    </>
  )
  return (
    <Card flush title={vhost?.label ?? 'Main server'} actions={actions}>
      <div className="divide-y">
        {upstreams.length > 0 && (
          <ul className="divide-y">
            {upstreams.map((upstream) => (
              <UpstreamRow key={upstream.url} upstream={upstream} />
            ))}
          </ul>
        )}
        {balancers.map(({ name, method, members }) => (
          <div key={name}>
            <h3 className="border-b bg-canvas px-4 py-1.5 text-xs wrap-anywhere text-muted">
              <code className="text-ink">{name}</code>, by {method.slice('by'.length)}
            </h3>
            <ul className="divide-y">
              {members.map((member) => (
                <MemberRow key={member.url} member={member} balancer={name} />
              ))}
            </ul>
          </div>
        ))}
        {upstreams.length + balancers.length === 0 && (
          <p className="px-4 py-2.5 text-muted">
            Its upstreams show here once a request names one.
          </p>
        )}
      </div>
    </Card>
  )
}

function NoUpstreams() {
  const action = (
    <ButtonLink icon={LayoutTemplate} href="/templates/">
      Start from a template
    </ButtonLink>
  )
  return (
    <EmptyState icon={Cable} title="No upstreams yet" actions={action}>
      Put a site in front of an app or a container, and its health shows here.
    </EmptyState>
  )
}

export function UpstreamsPage() {
  const page = usePage(50)
  const query = useUpstreams({ offset: String(page.offset), limit: String(page.size) })
  return (
    <Page title="Upstreams" description="The servers behind your sites. Failing ones come first.">
      <Loaded query={query}>
        {({ items, total }) => (
          <>
            {total === 0 && <NoUpstreams />}
            {items.map((site) => (
              <SiteCard key={site.vhost?.id ?? ''} site={site} />
            ))}
            <Pager {...page} total={total} />
          </>
        )}
      </Loaded>
    </Page>
  )
}
