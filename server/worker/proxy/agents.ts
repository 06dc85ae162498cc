import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import type { Link, Upstream } from '../../directives/proxy/upstream.ts'
import type { ListenAddress } from '../../model/address.ts'
import type { Guard } from './address-guard.ts'
import type { Dialling, Dialler } from './dial.ts'
import type * as Undici from 'undici'

const CONNECT_LIMIT_MS = 60_000
const MOST_AGENTS = 2000

const digests = new WeakMap<Link, string>()

function digestOf(link: Link): string {
  const known = digests.get(link)
  if (known) return known
  const digest = createHash('sha256').update(JSON.stringify(link)).digest('base64url')
  digests.set(link, digest)
  return digest
}

/** How to connect to an upstream. `admin` is given when a forward-proxy client must be kept from it. */
export function diallingOf(upstream: Upstream, link: Link, admin: ListenAddress | null): Dialling {
  const { host, port, socket, secure } = upstream.at
  const { connectiontimeout, timeout = link.timeout } = upstream.parameters
  const why = 'it is the admin port, which no forward-proxy client may reach'
  const guard: Guard = { own: admin ? [{ address: admin, why }] : [], blocked: link.blocked }
  const limit = connectiontimeout ?? Math.min(timeout, CONNECT_LIMIT_MS)
  return { host, port, socket, tls: secure ? link.tls : null, guard, timeout: limit }
}

/** A worker's pools of connections to upstreams. */
export class Agents {
  private readonly agents = new Map<string, Undici.Dispatcher>()

  constructor(private readonly dialler: Dialler) {}

  /**
   * The pooled connections for an upstream. Only those that were opened under the same rules are
   * shared, so that none made for a lax site, or to the admin port, serves a stricter one.
   */
  for(upstream: Upstream, link: Link, admin: ListenAddress | null): Undici.Dispatcher {
    const { agents } = this
    const { at, parameters } = upstream
    const { connectiontimeout, timeout, max, ttl } = parameters
    const limits = `${connectiontimeout ?? timeout ?? ''} ${max ?? ''} ${ttl ?? ''}`
    const key = `${digestOf(link)} ${limits} ${+at.secure}${admin ? 'g' : ''} ${at.socket ?? ''}`
    const known = agents.get(key)
    if (known) return known
    for (const [oldKey, old] of agents) {
      if (agents.size < MOST_AGENTS) break
      agents.delete(oldKey)
      void old.close()
    }
    const agent = createAgent(this.dialler, diallingOf(upstream, link, admin), upstream)
    agents.set(key, agent)
    return agent
  }
}

function createAgent(
  dialler: Dialler,
  dialling: Dialling,
  { parameters }: Upstream,
): Undici.Dispatcher {
  // Loaded on first use, so that a worker that never proxies is smaller and starts sooner.
  const { Agent } = createRequire(import.meta.url)('undici') as typeof Undici
  const { max = 0, ttl } = parameters
  return new Agent({
    connect({ hostname: host, port, servername }, done) {
      const number = Number(port) || (dialling.tls ? 443 : 80)
      dialler
        .dial({ ...dialling, host, port: number, name: servername?.length ? servername : host })
        .then(
          (socket) => done(null, socket),
          (error: unknown) => done(error as Error, null),
        )
    },
    connections: max > 0 ? max : null,
    ...(ttl !== undefined && { keepAliveTimeout: ttl, keepAliveMaxTimeout: ttl }),
    maxHeaderSize: 64 * 1024,
  })
}
