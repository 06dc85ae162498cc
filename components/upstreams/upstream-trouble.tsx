'use client'
import type { Served } from '../../server/model/routing-map.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { Badge } from '../ui/badge.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { failingOf, useUpstreams } from './use-upstreams.ts'

/** Says why, while a site's upstreams fail. */
export function UpstreamTrouble({ site }: { site: VhostView }) {
  const failing = useUpstreams({ vhostId: site.id }).data?.items.flatMap(failingOf) ?? []
  const action = (
    <ButtonLink size="sm" href="/upstreams/">
      See upstreams
    </ButtonLink>
  )
  const byUrl = new Map(failing.map(({ url, failure }) => [url, failure]))
  return [...byUrl].slice(0, 3).map(([url, failure]) => (
    <Notice key={url} tone="warning" title={`${url} is down`} actions={action}>
      {failure?.reason}
    </Notice>
  ))
}

/** On the map: a balancer's members, and which servers behind a rule are down. */
export function ServersBehind({ target, servers = [], source }: Omit<Served, 'kind' | 'path'>) {
  const sites = useUpstreams({}).data?.items ?? []
  const own = sites.filter(({ vhost }) => [source.vhostId, null].includes(vhost?.id ?? null))
  const failing = own.flatMap(failingOf)
  const balanced = /^balancer:/i.test(target)
  if (balanced && servers.length === 0) return <p>It has no members.</p>
  return servers.map((url) => {
    const down = failing.find((one) => one.url === url)
    const reason = down?.failure?.reason
    if (!balanced)
      return (
        down && (
          <p key={url} className="text-danger">
            Down. {reason}
          </p>
        )
      )
    return (
      <p key={url} title={reason ?? url} className="flex min-h-5 items-center gap-1.5">
        <code className="truncate">{url.replace(/^http:\/\//, '')}</code>
        {down && <Badge tone="danger">Down</Badge>}
      </p>
    )
  })
}
