import { ChevronLeft, ChevronRight, ChevronsDownUp, ChevronsUpDown } from 'lucide-react'
import { CircleDashed, Layers, Lock } from 'lucide-react'
import { Fragment, useContext, type ReactNode } from 'react'
import type { MapGroup, RoutingMap } from '../../server/model/routing-map.ts'
import { Node } from '../diagram/node.tsx'
import { href } from '../shell/links.ts'
import { Button, IconButton } from '../ui/button.tsx'
import { count } from '../ui/count.ts'
import { MapContext } from './map-context.ts'
import { nodeIds } from './node-ids.ts'
import { MainServerRow, VhostRow } from './site-row.tsx'
import { COLLAPSED_SIZE, OPEN_SIZE, useOpenGroup } from './use-map.ts'

const MOST_ROUTES = 3

function Row({ label, node, children }: { label: string; node: ReactNode; children: ReactNode }) {
  return (
    <div
      role="group"
      aria-label={label}
      className="grid grid-cols-1 items-start gap-x-9 gap-y-2 @4xl:grid-cols-[11.5rem_minmax(0,1fr)]"
    >
      {node}
      <ol className="flex flex-col gap-2 @max-4xl:pl-5">{children}</ol>
    </div>
  )
}

/** Which connections come to a group, where its address doesn't say so already. */
function Arrivals({ map, address }: { map: RoutingMap; address: string | null }) {
  const labels = map.listeners
    .flatMap(({ routes }) => routes)
    .flatMap(({ group, label }) => (group === address && label !== address ? label : []))
  return (
    <>
      {labels.slice(0, MOST_ROUTES).map((label) => (
        <p key={label}>via {label}</p>
      ))}
      {labels.length > MOST_ROUTES && <p>and {labels.length - MOST_ROUTES} more</p>}
    </>
  )
}

function Folding({ group: { address, total } }: { group: MapGroup }) {
  const { address: opened, offset, show } = useOpenGroup()
  const open = opened === address
  return (
    <li className="flex flex-wrap items-center gap-1">
      <Button
        size="sm"
        icon={open ? ChevronsDownUp : ChevronsUpDown}
        aria-expanded={open}
        onClick={() => show(open ? null : address)}
      >
        {open ? 'Collapse' : `Browse all ${count(total, 'site')}`}
      </Button>
      {open && total > OPEN_SIZE && (
        <>
          <IconButton
            icon={ChevronLeft}
            label="Earlier sites"
            disabled={offset === 0}
            onClick={() => show(address, offset - OPEN_SIZE)}
          />
          <span className="text-xs text-muted tabular-nums">
            {offset + 1}–{Math.min(offset + OPEN_SIZE, total)} of {total.toLocaleString('en')}
          </span>
          <IconButton
            icon={ChevronRight}
            label="Later sites"
            disabled={offset + OPEN_SIZE >= total}
            onClick={() => show(address, offset + OPEN_SIZE)}
          />
        </>
      )}
    </li>
  )
}

export function GroupRow({ map, group }: { map: RoutingMap; group: MapGroup }) {
  const { address, unreachable, total, vhosts } = group
  const node = (
    <Node
      id={nodeIds.group(address)}
      icon={group.https ? Lock : Layers}
      label={address}
      href={href('/sites/', { address })}
      lit={useContext(MapContext).lit.has(nodeIds.group(address))}
      dead={unreachable !== null}
    >
      <p>
        {group.https && !unreachable && 'HTTPS: '}
        {unreachable ?? (total > 1 ? `${count(total, 'site')}, by name` : '1 site, for any name')}
      </p>
      <Arrivals map={map} address={address} />
    </Node>
  )
  return (
    <Row label={`Sites on ${address}`} node={node}>
      {vhosts.map((vhost, index) => {
        const skipped = vhost.order - (vhosts[index - 1]?.order ?? 0) - 1
        return (
          <Fragment key={vhost.id}>
            {skipped > 0 && (
              <li className="pl-2.5 text-xs text-muted">⋮ {count(skipped, 'site')}</li>
            )}
            <VhostRow address={address} vhost={vhost} />
          </Fragment>
        )
      })}
      {total > COLLAPSED_SIZE && <Folding group={group} />}
    </Row>
  )
}

export function MainGroupRow({ map }: { map: RoutingMap }) {
  const node = (
    <Node
      id={nodeIds.group(null)}
      icon={CircleDashed}
      label="Any other address"
      plain
      lit={useContext(MapContext).lit.has(nodeIds.group(null))}
      dead={!map.main.request}
    >
      {map.main.request ? <Arrivals map={map} address={null} /> : 'Nothing is left over.'}
    </Node>
  )
  return (
    <Row label="What falls to the main server" node={node}>
      <MainServerRow {...map.main} />
    </Row>
  )
}
