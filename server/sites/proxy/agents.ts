import { createRequire } from 'node:module'
import type * as Undici from 'undici'
import type { ListenAddress } from '../../model/address.ts'
import { guardAdminPort } from './admin-guard.ts'

const CONNECT_LIMIT_MS = 60_000
const SILENCE_LIMIT_MS = 300_000

let trusted: Undici.Dispatcher | undefined
let guarded: Undici.Dispatcher | undefined

/**
 * The pooled connections for upstreams that the config names or, given `avoid`, for those that a
 * client names. They are apart, since a reverse proxy may hold a connection to the admin port.
 */
export function agentFor(avoid: ListenAddress | null): Undici.Dispatcher {
  return avoid ? (guarded ??= createAgent(avoid)) : (trusted ??= createAgent(null))
}

function createAgent(avoid: ListenAddress | null): Undici.Dispatcher {
  // Loaded on first use, so that a worker that never proxies is smaller and starts sooner.
  const { Agent, buildConnector } = createRequire(import.meta.url)('undici') as typeof Undici
  const connect = buildConnector({ timeout: CONNECT_LIMIT_MS, autoSelectFamily: true })
  return new Agent({
    connect: avoid ? guardAdminPort(connect, avoid) : connect,
    headersTimeout: SILENCE_LIMIT_MS,
    bodyTimeout: SILENCE_LIMIT_MS,
    maxHeaderSize: 64 * 1024,
  })
}
