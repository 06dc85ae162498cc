import type { Server } from '../../directives/exchange.ts'
import type { TlsSession, TlsSettings } from '../../directives/tls/session.ts'
import { tlsSettings } from '../../directives/tls/settings.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { chooseVhost } from '../choose.ts'
import type { RoutingTable } from '../table.ts'
import { serverAt } from './sides.ts'

/** A connection's local end. */
interface End {
  ip: string
  port: number
}

/** The server whose settings a handshake uses, and what its requests are later held against. */
export interface Handshake extends Omit<TlsSession, 'details'> {
  server: Server
}

export const PLAIN_ON_TLS = 'This port speaks HTTPS, and the request was plain HTTP. Use https://.'

export function primaryAt(table: RoutingTable, end: End): Server {
  return serverAt(table, table.groupFor(end.ip, end.port)?.primary ?? null, end)
}

/** An address speaks TLS if its primary vhost does, or with no vhost the main server. */
export function speaksTls(table: RoutingTable, end: End): boolean {
  return tlsSettings(primaryAt(table, end)).on
}

const inherited = new WeakMap<TlsSettings, TlsSettings>()

/** The same object each time, so that handshakes can be compared by identity. */
function withVersionsOf(own: TlsSettings, { versions }: TlsSettings): TlsSettings {
  if (versions === own.versions) return own
  const known = inherited.get(own)
  const merged = known?.versions === versions ? known : { ...own, versions }
  inherited.set(own, merged)
  return merged
}

/** Chooses as for a request: by the address, then by the SNI name, else the primary. */
export function chooseHandshake(
  table: RoutingTable,
  end: End,
  serverName: string | null,
): Handshake {
  const primary = primaryAt(table, end)
  const name = serverName?.toLowerCase()
  const named = name
    ? serverAt(table, chooseVhost(table, end.ip, end.port, name, ''), end)
    : primary
  const chosen = tlsSettings(named)
  const server = chosen.on ? named : primary
  const own = tlsSettings(server)
  const used = own.setsVersions ? own : withVersionsOf(own, tlsSettings(primary))
  return { server, serverName, vhostId: named.vhost?.id ?? null, chosen, used }
}

type Scheme = NonNullable<PreviewRequest['scheme']>

export function schemeOf(table: RoutingTable, request: PreviewRequest): Scheme {
  return request.scheme ?? (speaksTls(table, request) ? 'https' : 'http')
}

/** The request as sent for a URL with this scheme. It names the scheme only where that is news. */
export function withScheme(table: RoutingTable, request: PreviewRequest, scheme: Scheme) {
  const { scheme: _earlier, ...bare } = request
  const isUsual = !table.socketFor(bare.ip, bare.port) || schemeOf(table, bare) === scheme
  return isUsual ? bare : { ...bare, scheme }
}
