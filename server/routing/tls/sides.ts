import { dirname } from 'node:path'
import type { Server } from '../../directives/exchange.ts'
import type { Files } from '../../directives/files.ts'
import { httpsPort } from '../../directives/tls/both-schemes.ts'
import { tlsSettings } from '../../directives/tls/settings.ts'
import { RECORD_FILE } from '../../model/certificate-names.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { isNamed } from '../../model/directive.ts'
import { httpSide, splitOf, type Split } from '../../model/http-side.ts'
import type { Step } from '../../model/preview.ts'
import { compileVhost, serverFor } from '../compile-server.ts'
import type { RoutingTable } from '../table.ts'

/** A vhost on both HTTP and HTTPS. Each way to serve its plain addresses is compiled on first use. */
interface Sides {
  split: Split | null
  served?: Server
  redirected?: Server
}

const known = new WeakMap<Server, Sides>()

export const recordBeside = (certificate: string) => `${dirname(certificate)}/${RECORD_FILE}`

export function parseStandIn(bytes: Buffer): boolean {
  try {
    return (JSON.parse(bytes.toString()) as { held: { standIn: unknown } }).held.standIn === true
  } catch {
    return false
  }
}

/** Whether the record beside a managed certificate says that its first order is still open. */
function hasStandIn(server: Server, files: Files): boolean {
  const path = tlsSettings(server).pairs[0]?.certificate.path
  const record = path && files.load(recordBeside(path), parseStandIn, 'root')
  return typeof record === 'object' && record.value
}

function indexOf({ directives }: Vhost, name: string): number {
  return directives.findLastIndex((one) => isNamed(one, name))
}

function compileSide(main: MainServer, vhost: Vhost, { plain }: Split, redirectTo: number | null) {
  const directives = httpSide(vhost.directives, main, redirectTo)
  const cause = indexOf(vhost, redirectTo === null ? 'HTTPSPort' : 'HTTPSRedirect')
  const placeOf = (path: number[]) => ((path[0] ?? 0) < vhost.directives.length ? path : [cause])
  const side = { ...vhost, addresses: plain, directives }
  return { ...compileVhost(side, serverFor(main, null), placeOf), vhost }
}

/** Whether a vhost has TLS on at one of its addresses. */
export function speaksTlsOn(main: MainServer, vhost: Vhost, address: string): boolean {
  return tlsSettings(serverFor(main, vhost)).on && !splitOf(vhost)?.plain.includes(address)
}

/**
 * A vhost as it serves a connection to this IP and port. Only its plain side, where it has two,
 * differs from `serverFor`. Without `files`, a redirect is never held back.
 */
export function serverAt(
  table: RoutingTable,
  vhost: Vhost | null,
  { ip, port }: { ip: string; port: number },
  files?: Files,
  steps?: Step[],
): Server {
  const { main } = table
  const server = serverFor(main, vhost)
  if (!vhost || server.settings.get(httpsPort) === null) return server
  let sides = known.get(server)
  if (!sides) known.set(server, (sides = { split: splitOf(vhost) }))
  const { split } = sides
  if (!split?.plain.includes(table.groupFor(ip, port)?.address ?? '')) return server

  const isHeld = split.redirectTo !== null && files !== undefined && hasStandIn(server, files)
  steps?.push({
    phase: 'request',
    outcome: 'note',
    text: isHeld
      ? 'The redirect to HTTPS waits until the certificate is issued, so plain HTTP is served.'
      : `The vhost speaks TLS on port ${split.port} alone, so this is its plain HTTP side.`,
    source: { vhostId: vhost.id, path: [indexOf(vhost, isHeld ? 'HTTPSRedirect' : 'HTTPSPort')] },
  })
  return split.redirectTo === null || isHeld
    ? (sides.served ??= compileSide(main, vhost, split, null))
    : (sides.redirected ??= compileSide(main, vhost, split, split.redirectTo))
}
