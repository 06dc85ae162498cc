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
  return failing.slice(0, 3).map(({ url, failure }, index) => (
    <Notice key={index} tone="warning" title={`${url} is down`} actions={action}>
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
    if (!balanced && !down) return null
    return (
      <p key={url} className="mt-0.5 flex items-start gap-1.5">
        {down && <Badge tone="danger">Down</Badge>}
        <span className="min-w-0 leading-5">
          {balanced ? <code title={down?.failure?.reason}>{url}</code> : down?.failure?.reason}
        </span>
      </p>
    )
  })
}
