import { parseHost } from '../../model/host-name.ts'
import { orderRules } from '../access/by-order.ts'
import { requirements } from '../access/require.ts'
import { flag, SERVER, type Scope } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { stop, type Family } from '../family.ts'
import { globPattern, isGlob } from '../pattern/glob.ts'
import { sectionPair } from '../sections/paths.ts'
import { compileSection, regexMatcher, type MatchingSection } from '../sections/section.ts'
import { listSetting, setting } from '../settings.ts'
import { withQuery } from '../url.ts'
import { passDirectives, translatePass } from './pass.ts'
import { reverseDirectives, reverseHeaders } from './reverse.ts'

const forwardProxy = setting(false)
export const proxySections = listSetting<MatchingSection>('outer-first')

function addSection(url: string, regex: boolean, scope: Scope): void {
  const glob = !regex && isGlob(url) ? globPattern(url, { path: false }) : null
  const plain = (subject: string) => (glob ? glob.match(subject) !== null : subject.startsWith(url))
  const section = compileSection(scope, { kind: 'proxy', path: `proxy:${url}` })
  scope.settings.append(proxySections, { ...section, matches: regex ? regexMatcher(url) : plain })
}

/** Whether an absolute target names this very vhost, and so is no request to be forwarded. */
function namesThisServer({ visit }: Exchange, scheme: string, authority: string): boolean {
  const host = parseHost(authority)
  if (scheme !== 'http' || !host) return false
  const port = host.port ?? 80
  const { vhost, name } = visit.server
  const addresses = [`${host.name}:${port}`, `${host.name}:*`]
  if (vhost?.addresses.some((address) => addresses.includes(address))) return true
  return port === visit.server.port && host.name === name
}

function detectForwardRequest(exchange: Exchange): undefined {
  if (!exchange.settings.get(forwardProxy) || exchange.previous) return
  const { target } = exchange.visit.request
  const [, scheme, authority = ''] = /^([a-z][a-z0-9+.-]*):\/\/([^/?]*)/i.exec(target) ?? []
  if (!scheme || namesThisServer(exchange, scheme.toLowerCase(), authority)) return
  const origin = `${scheme}://${authority}`.toLowerCase()
  exchange.proxy = 'forward'
  exchange.filename = `proxy:${origin}${exchange.uri}`
  exchange.uri = origin + exchange.uri
  exchange.trace?.('map', 'won', `ProxyRequests is on, so this is a request to fetch ${origin}.`)
}

export const proxy: Family = {
  module: 'mod_proxy',
  directives: [
    {
      name: 'ProxyRequests',
      ...SERVER,
      help: 'Acts as a forward proxy, for the clients that a Proxy section admits.',
      needs: ([word]) => (word?.toLowerCase() === 'on' ? ['mod_proxy_http'] : []),
      ...flag(forwardProxy),
    },
    ...sectionPair({ name: 'Proxy', ...SERVER, syntax: 'URL|*' }, 'proxied requests', addSection),
    ...passDirectives,
    ...reverseDirectives,
  ],
  arrive: detectForwardRequest,
  translate: (exchange) => (exchange.proxy ? 'done' : translatePass(exchange)),
  access({ proxy, settings }) {
    if (proxy !== 'forward' || settings.get(requirements) || settings.get(orderRules))
      return undefined
    return stop(403, 'No access rule covers this forward proxy. Add a Proxy section with Require.')
  },
  handle({ proxy, filename, query }) {
    if (!proxy || !filename?.startsWith('proxy:')) return undefined
    const upstream = withQuery(filename.slice('proxy:'.length), query)
    if (/^https?:\/\//i.test(upstream) && URL.canParse(upstream)) return { kind: 'proxy', upstream }
    return stop(503, `${upstream} isn't an HTTP or HTTPS URL.`)
  },
  respond: reverseHeaders,
}
