import {
  choice,
  flag,
  NOT_HTACCESS,
  parseChoice,
  parseCount,
  SERVER,
  type Definition,
} from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { selfPort, selfScheme } from '../self-url.ts'
import { setting } from '../settings.ts'
import type { HeaderChanges } from './upstream.ts'

const preservesHost = setting(false)
const addsHeaders = setting(true)
const via = setting<'On' | 'Off' | 'Full' | 'Block'>('Off')
/** Null when off, and empty for every error. */
const overridden = setting<number[] | null>(null)

function viaEntry(exchange: Exchange, version: string): string | null {
  const { settings, visit } = exchange
  const mode = settings.get(via)
  if (mode === 'Off' || mode === 'Block') return null
  const port = selfPort(exchange)
  const suffix = port === (selfScheme(exchange) === 'https' ? 443 : 80) ? '' : `:${port}`
  const name = `${visit.server.spelling ?? 'hostyard'}${suffix}`
  return `${version} ${name}${mode === 'Full' ? ' (Hostyard)' : ''}`
}

export function headerChanges(exchange: Exchange): HeaderChanges {
  const { settings, visit, proxy } = exchange
  const { host } = exchange.headersIn
  const appended: HeaderChanges['appended'] = []
  if (proxy === 'reverse' && settings.get(addsHeaders)) {
    appended.push(['x-forwarded-for', visit.client])
    if (host !== undefined) appended.push(['x-forwarded-host', host])
    if (visit.server.spelling !== null) appended.push(['x-forwarded-server', visit.server.spelling])
  }
  const entry = viaEntry(exchange, visit.request.version)
  if (entry !== null) appended.push(['via', entry])
  return {
    host:
      proxy === 'reverse' && settings.get(preservesHost) ? (host ?? visit.server.spelling) : null,
    appended,
    dropsVia: settings.get(via) === 'Block',
  }
}

export function addVia(exchange: Exchange): void {
  const entry = viaEntry(exchange, '1.1')
  if (entry !== null) exchange.headersOut.push(['Via', entry])
}

/** Whether this server's own error page replaces an upstream's response. */
export function overridesError({ settings }: Exchange, status: number): boolean {
  const statuses = status >= 400 && status < 600 ? settings.get(overridden) : null
  return statuses !== null && (statuses.length === 0 || statuses.includes(status))
}

export const messageDirectives: Definition[] = [
  {
    name: 'ProxyPreserveHost',
    ...NOT_HTACCESS,
    help: "Sends the client's Host header to the upstream, in place of the upstream's own name.",
    ...flag(preservesHost),
  },
  {
    name: 'ProxyAddHeaders',
    ...NOT_HTACCESS,
    help: 'Whether upstreams get X-Forwarded-For, X-Forwarded-Host and X-Forwarded-Server.',
    ...flag(addsHeaders),
  },
  {
    name: 'ProxyVia',
    ...SERVER,
    help: 'Adds this server to the Via header, or with Block removes that header from requests.',
    ...choice(via, ['On', 'Off', 'Full', 'Block']),
  },
  {
    name: 'ProxyErrorOverride',
    ...NOT_HTACCESS,
    syntax: 'On|Off [status …]',
    help: "Replaces an upstream's error pages with this server's.",
    args: [1, Infinity],
    compile([word, ...codes], { settings }) {
      const statuses = codes.map(parseCount)
      if (statuses.some((status) => status < 400 || status > 599)) {
        throw new InvalidDirective('Only a status from 400 to 599 can be overridden.')
      }
      settings.set(overridden, parseChoice(word, ['On', 'Off']) === 'On' ? statuses : null)
    },
  },
]
