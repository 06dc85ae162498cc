import { bracketed } from '../model/address.ts'
import { choice, flag, NOT_HTACCESS, SERVER, value } from './definition.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import { setting } from './settings.ts'
import { tlsSettings } from './tls/settings.ts'

const canonicalName = setting<'On' | 'Off' | 'DNS'>('Off')
const physicalPort = setting(false)
export const serverAdmin = setting('[no address given]')

/** The name that the server calls itself in this request. */
export function selfName({ settings, visit }: Exchange): string {
  const asked = settings.get(canonicalName) === 'Off' ? visit.host?.name : undefined
  return asked ?? visit.server.spelling ?? bracketed(visit.request.ip)
}

export function selfScheme({ visit }: Exchange): string {
  if (visit.request.tls && tlsSettings(visit.server).on) return 'https'
  return visit.server.scheme === 'https' ? 'https' : 'http'
}

function defaultPort(exchange: Exchange): number {
  return selfScheme(exchange) === 'https' ? 443 : 80
}

export function selfPort(exchange: Exchange): number {
  const { settings, visit } = exchange
  const physical = settings.get(physicalPort) ? visit.request.port : null
  if (settings.get(canonicalName) === 'On') {
    return visit.server.port ?? physical ?? defaultPort(exchange)
  }
  return visit.host?.port ?? physical ?? visit.server.port ?? defaultPort(exchange)
}

/** The whole URL of a path on this server. */
export function selfUrl(exchange: Exchange, path: string): string {
  const port = selfPort(exchange)
  const suffix = port === defaultPort(exchange) ? '' : `:${port}`
  return `${selfScheme(exchange)}://${selfName(exchange)}${suffix}${path}`
}

export const identity: Family = {
  module: 'core',
  directives: [
    {
      name: 'UseCanonicalName',
      ...NOT_HTACCESS,
      help: 'Builds redirects from ServerName, and not from the name that the client asked for.',
      ...choice(canonicalName, ['On', 'Off', 'DNS']),
    },
    {
      name: 'UseCanonicalPhysicalPort',
      ...NOT_HTACCESS,
      help: "Lets redirects carry the listener's port when nothing else names one.",
      ...flag(physicalPort),
    },
    {
      name: 'ServerAdmin',
      ...SERVER,
      help: 'The contact address that scripts and expressions see.',
      ...value(serverAdmin, 'email-address', (word) => word),
    },
  ],
}
