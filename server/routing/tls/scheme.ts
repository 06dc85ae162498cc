import type { PreviewRequest } from '../../model/preview.ts'
import type { RoutingTable } from '../table.ts'
import { speaksTls } from './handshake.ts'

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
