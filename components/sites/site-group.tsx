'use client'
import { Filter, Signpost } from 'lucide-react'
import { missingListeners } from '../../server/model/address.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { useFacets, useStatus } from '../api/queries.ts'
import { Only } from '../auth/only.tsx'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { Copyable } from '../ui/copy.tsx'
import { count } from '../ui/count.ts'
import { Menu, MenuItem } from '../ui/menu.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { SiteRow } from './site-row.tsx'
import { useReorder } from './use-reorder.ts'

interface SiteGroupProps {
  address: string
  sites: VhostView[]
  selected: ReadonlyMap<string, VhostView>
  onSelect: (sites: VhostView[], selected: boolean) => void
}

export function SiteGroup({ address, sites, selected, onSelect }: SiteGroupProps) {
  const reorder = useReorder(sites)
  const total = useFacets().data?.addresses.find((one) => one.address === address)?.count ?? 0
  const listeners = useStatus().data?.listeners
  return (
    <section
      aria-label={`Sites on ${address}`}
      className="overflow-clip rounded-lg border bg-surface shadow-xs"
    >
      <div className="flex min-h-10 items-center gap-3 border-b bg-canvas py-1 pr-2 pl-9.5">
        <Only needs="editor">
          <Checkbox
            aria-label={`Select all on ${address}`}
            checked={sites.every(({ id }) => selected.has(id))}
            onChange={(on) => onSelect(sites, on)}
          />
        </Only>
        <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2">
          <Copyable text={address} className="font-semibold" />
          {listeners && missingListeners([address], listeners).length > 0 && (
            <Badge tone="warning">No listener</Badge>
          )}
          <span role="status" className="text-xs text-accent">
            {reorder.announcement}
          </span>
        </div>
        <span className="text-xs text-muted">
          {total > sites.length
            ? `${sites.length} of ${count(total, 'site')}`
            : count(sites.length, 'site')}
        </span>
        <Menu label={`Actions for ${address}`}>
          <MenuItem icon={Filter} href={href('/sites/', { address })}>
            Show only this address
          </MenuItem>
          <MenuItem icon={Signpost} href={href('/server-path/', { address })}>
            Serve clients that send no Host
          </MenuItem>
        </Menu>
      </div>
      <ol className="divide-y">
        {sites.map((site, index) => (
          <SiteRow
            key={site.id}
            {...{ site, address, index, reorder }}
            last={index === sites.length - 1}
            whole={total === sites.length}
            selected={selected.has(site.id)}
            onSelect={(on) => onSelect([site], on)}
          />
        ))}
      </ol>
    </section>
  )
}
