import type { Exchange } from '../exchange.ts'
import { stop, type Stop } from '../family.ts'
import type { TlsSession } from './session.ts'
import { sniPolicy, tlsSettings } from './settings.ts'

function mismatch({ visit: { server } }: Exchange, session: TlsSession): string | null {
  const own = tlsSettings(server)
  const policy = server.settings.get(sniPolicy)
  // No policy lets a Host pass a check of clients that its own handshake would have made.
  const checksClients = policy !== 'insecure' || own.client.mode !== 'none'
  const { clientKey } = own.on ? session.used : session.chosen
  if (checksClients && own.clientKey !== clientKey) return "other rules for clients' certificates"
  // A vhost may change its certificate under a connection that is still open.
  if ((server.vhost?.id ?? null) === session.vhostId) return null
  if (policy === 'strict') return 'another vhost'
  const differs = policy === 'secure' && own.serverKey !== session.chosen.serverKey
  return differs ? 'another certificate, or other versions or ciphers' : null
}

/** Refuses a request whose vhost would not have made the handshake that its connection had. */
export function checkHandshake(exchange: Exchange, session: TlsSession): Stop | undefined {
  const { host, server } = exchange.visit
  const { serverName } = session
  if (serverName !== null && host === null) {
    return stop(400, `The handshake named ${serverName}, and the request names no host.`)
  }
  if (
    serverName === null &&
    server.vhost &&
    (session.used.needsSni || tlsSettings(server).needsSni)
  ) {
    return stop(403, 'SSLStrictSNIVHostCheck is on, and the handshake had no name.')
  }
  const what = mismatch(exchange, session)
  if (what === null) return undefined
  const named = serverName === null ? 'with no name' : `for ${serverName}`
  const reason = `The handshake ${named} had ${what}, so this host needs a connection of its own.`
  return stop(421, reason, tlsSettings(server).source)
}
