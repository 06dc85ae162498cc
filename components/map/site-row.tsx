import { ArrowLeftRight, Ban, CornerUpRight, File, Folder, Route, Server } from 'lucide-react'
import { Waypoints } from 'lucide-react'
import Link from 'next/link'
import { useContext, type ReactNode } from 'react'
import type { PreviewRequest } from '../../server/model/preview.ts'
import type { MapVhost, RoutingMap, Served } from '../../server/model/routing-map.ts'
import { Node } from '../diagram/node.tsx'
import { previewHref, siteHref, sourceHref } from '../shell/links.ts'
import { RoleBadge } from '../sites/role-badge.tsx'
import { Badge } from '../ui/badge.tsx'
import { ServersBehind } from '../upstreams/upstream-trouble.tsx'
import { FindingMark } from './finding-mark.tsx'
import { MapContext } from './map-context.ts'
import { nodeIds } from './node-ids.ts'

const kinds = {
  folder: { icon: Folder, word: 'Folder' },
  page: { icon: File, word: 'One page' },
  redirect: { icon: CornerUpRight, word: 'Redirect' },
  upstream: { icon: ArrowLeftRight, word: 'Upstream' },
  'forward-proxy': { icon: Waypoints, word: 'Forward proxy' },
  refusal: { icon: Ban, word: 'Refusal' },
}

interface RowProps {
  node: string
  serves: Served[]
  dead: boolean
  children: ReactNode
}

function Row({ node, serves, dead, children }: RowProps) {
  const { lit } = useContext(MapContext)
  return (
    <li className="grid grid-cols-1 items-start gap-x-9 gap-y-1.5 @4xl:grid-cols-2">
      {children}
      <div className="flex min-w-0 flex-col gap-1.5 @max-4xl:pl-5">
        {serves.map(({ kind, path, target, servers, source }, index) => (
          <Node
            key={index}
            id={nodeIds.served(node, index)}
            icon={kinds[kind].icon}
            label={target || kinds[kind].word}
            plain={!target}
            href={sourceHref(source)}
            lit={lit.has(nodeIds.served(node, index))}
            dead={dead}
          >
            {target && (kind !== 'folder' || path !== '/') && (
              <>
                {kinds[kind].word} for {path === '/' ? 'every path' : <code>{path}</code>}
              </>
            )}
            {servers && <ServersBehind target={target} servers={servers} source={source} />}
          </Node>
        ))}
        {serves.length === 0 && <p className="py-1.75 text-xs/5 text-muted">No folder is set.</p>}
      </div>
    </li>
  )
}

function TraceLink({ request, label }: { request: PreviewRequest | null; label: string }) {
  const { draftId } = useContext(MapContext)
  if (!request) return null
  return (
    <Link
      href={previewHref(request, draftId)}
      prefetch={false}
      aria-label={`Trace a request to ${label}`}
      title="Trace a request to it"
      className="-mr-1.5 grid size-6 place-items-center rounded-md text-muted hover:bg-subtle hover:text-ink"
    >
      <Route className="size-3.5" />
    </Link>
  )
}

export function VhostRow({ address, vhost }: { address: string; vhost: MapVhost }) {
  const { id, label, order, role, serverPath, serves, unreachable, request } = vhost
  const node = nodeIds.vhost(address, id)
  const aliases = vhost.serverAliases.filter((alias) => alias !== label).join(' ')
  const dead = unreachable !== null
  const marks = (
    <>
      <FindingMark label={label} picks={({ vhostId }) => vhostId === id} />
      <TraceLink request={request} label={label} />
    </>
  )
  return (
    <Row node={node} serves={serves} dead={dead}>
      <Node
        id={node}
        icon={order}
        label={label}
        href={siteHref(id)}
        lit={useContext(MapContext).lit.has(node)}
        dead={dead}
        marks={marks}
      >
        <div className="my-0.5 flex items-center gap-2 empty:hidden">
          {dead && <Badge tone="warning">Unreachable</Badge>}
          {!dead && role !== 'name-based' && <RoleBadge role={role} />}
          {aliases && (
            <code title={aliases} className="truncate">
              {aliases}
            </code>
          )}
        </div>
        {serverPath && (
          <p>
            With no Host: <code>{serverPath}</code>
          </p>
        )}
        {unreachable && <p>{unreachable}</p>}
      </Node>
    </Row>
  )
}

export function MainServerRow({ serverName, serves, request }: RoutingMap['main']) {
  const node = nodeIds.vhost(null, null)
  const marks = (
    <>
      <FindingMark
        label="the main server"
        picks={({ vhostId, field }) => vhostId === null && field !== 'listeners'}
      />
      {!request && <Badge>Not reached</Badge>}
      <TraceLink request={request} label="the main server" />
    </>
  )
  return (
    <Row node={node} serves={serves} dead={!request}>
      <Node
        id={node}
        icon={Server}
        label="Main server"
        plain
        href="/server/"
        lit={useContext(MapContext).lit.has(node)}
        dead={!request}
        marks={marks}
      >
        {serverName && <code>{serverName}</code>}
      </Node>
    </Row>
  )
}
