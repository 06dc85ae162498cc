import { Agent, buildConnector, type Dispatcher } from 'undici'
import type { ListenAddress } from '../../model/address.ts'
import { guardAdminPort } from './admin-guard.ts'

const CONNECT_LIMIT_MS = 60_000
const SILENCE_LIMIT_MS = 300_000

const connect = buildConnector({ timeout: CONNECT_LIMIT_MS, autoSelectFamily: true })
const options = {
  headersTimeout: SILENCE_LIMIT_MS,
  bodyTimeout: SILENCE_LIMIT_MS,
  maxHeaderSize: 64 * 1024,
}

const trusted = new Agent({ ...options, connect })
let guarded: Agent | undefined

/**
 * The pooled connections for upstreams that the config names or, given `avoid`, for those that a
 * client names. They are apart, since a reverse proxy may hold a connection to the admin port.
 */
export function agentFor(avoid: ListenAddress | null): Dispatcher {
  if (!avoid) return trusted
  return (guarded ??= new Agent({ ...options, connect: guardAdminPort(connect, avoid) }))
}
