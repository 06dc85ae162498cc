import type { Exchange } from '../exchange.ts'
import type { Settings } from '../settings.ts'
import { declarations } from './declarations.ts'
import { healthCheckOf } from './health-checks.ts'
import { parseUpstreamUrl } from './upstream-url.ts'
import type { Balancer, Upstream } from './upstream.ts'

export function upstreamId(vhostId: string | null, name: string): string {
  return `${vhostId ?? ''} ${name}`
}

export function splitUpstreamId(id: string): { owner: string | null; name: string } {
  const space = id.indexOf(' ')
  return { owner: id.slice(0, space) || null, name: id.slice(space + 1) }
}

export function hasStatus({ parameters }: Upstream, letter: string): boolean {
  return parameters.status?.includes(letter) ?? false
}

const assembled = new WeakMap<Settings, Map<string, Balancer>>()

/** The balancers in force, by name. */
export function balancersOf(settings: Settings): Map<string, Balancer> {
  const known = assembled.get(settings)
  if (known) return known
  const balancers = new Map<string, Balancer>()
  for (const declared of settings.get(declarations)) {
    if (declared.kind === 'upstream') continue
    const { url, source } = declared
    const name = declared.kind === 'member' ? declared.balancer : url
    const balancer = balancers.get(name) ?? { name, members: [], parameters: {}, source }
    balancers.set(name, balancer)
    if (declared.kind === 'balancer') Object.assign(balancer.parameters, declared.parameters)
    const at = parseUpstreamUrl(url)
    if (declared.kind !== 'member' || !at) continue
    if (balancer.members.some((member) => member.url === url)) continue
    const { parameters } = declared
    const id = upstreamId(source.vhostId, `${name} ${url}`)
    const check = healthCheckOf(parameters, settings)
    balancer.members.push({ id, at, parameters, url, source, check })
  }
  assembled.set(settings, balancers)
  return balancers
}

function valueAfter(text: string, name: string, before: RegExp, end: RegExp): string | null {
  for (let at = text.indexOf(`${name}=`); at >= 0; at = text.indexOf(`${name}=`, at + 1)) {
    const value = text.slice(at + name.length + 1).split(end, 1)[0]
    if (value && (at === 0 || before.test(text.charAt(at - 1)))) return value
  }
  return null
}

/** The route that a request's session names, in its URL or else in its cookie. */
export function sessionRoute({ parameters }: Balancer, url: string, exchange: Exchange) {
  const { stickysession, stickysessionsep = '.', scolonpathdelim } = parameters
  if (!stickysession) return null
  const [cookie = '', inUrl = cookie] = stickysession.split('|')
  const session =
    valueAfter(url, inUrl, /[;?&/]/, scolonpathdelim ? /[?&;]/ : /[?&]/) ??
    valueAfter(exchange.header('cookie') ?? '', cookie, /[;,\s]/, /[;,]/)
  if (session === null) return null
  const value = session.replace(/^"|"$/g, '')
  if (stickysessionsep.toLowerCase() === 'off') return value
  const mark = value.indexOf(stickysessionsep)
  return mark < 0 || mark === value.length - 1 ? null : value.slice(mark + 1)
}
