import { toText } from '../../directives/bytes.ts'
import { balancersOf, hasStatus } from '../../directives/proxy/balancer.ts'
import { linkOf, MOST_HOPS } from '../../directives/proxy/route.ts'
import {
  parseBalancerUrl,
  parseUpstreamUrl,
  type UpstreamUrl,
} from '../../directives/proxy/upstream-url.ts'
import {
  activeDirectives,
  flagOf,
  lastNamed,
  serverRules,
  type Placed,
} from '../../directives/read.ts'
import { canonicalIp } from '../../model/address.ts'
import { isNamed, replaceAt, type Directive } from '../../model/directive.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { answerFor, decisionFor } from '../../routing/preview.ts'
import { requestCost } from '../budget.ts'
import { OTHER_OUTSIDE_CLIENT, OUTSIDE_CLIENT } from '../probes/probes.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { isLocalIp } from '../surroundings.ts'
import { ACCESS_RULES, holds, line, quoted, withSection } from '../tree.ts'
import {
  directivesFix,
  exampleRequest,
  insertBefore,
  isolated,
  linesFix,
  type Found,
  type Subject,
} from './finding.ts'

/** Why no request to a `ProxyPass` target can succeed, whatever state its servers are in. */
function troubleWith(subject: Subject, url: string): Pick<Found, 'message' | 'fix'> | null {
  const { finder, vhost, server, label } = subject
  const { settings } = serverFor(finder.table.main, vhost)
  const name = parseBalancerUrl(url)?.name
  const members = name === undefined ? null : (balancersOf(settings).get(name)?.members ?? [])
  if (members?.every((member) => hasStatus(member, 'N') || hasStatus(member, 'D'))) {
    const state = members.length === 0 ? 'has no members' : 'has only drained or disabled members'
    return { message: `${label} passes requests to ${name}, which ${state}, so they get 503.` }
  }
  const secure = members ? members.some(({ at }) => at.secure) : /^(https|wss):/i.test(url)
  if (!secure || linkOf(settings).tls) return null
  // A <Proxy> section may turn it on for this URL alone.
  const isNamed = finder.once(`names SSLProxyEngine ${vhost?.id ?? ''}`, () =>
    [finder.table.main, server].some(({ directives }) => holds(directives, 'SSLProxyEngine')),
  )
  const [directive] = server.directives
  if (isNamed || !directive) return null
  const turnOn = insertBefore({ directive, path: [0] }, line('SSLProxyEngine', 'On'))
  return {
    message: `${label} passes requests to ${url} over TLS, but SSLProxyEngine is off, so they get 500.`,
    fix: linesFix(subject, 'Turn SSLProxyEngine on', turnOn),
  }
}

export function upstreamUnusable(subject: Subject): Found[] {
  const { vhostId, server } = subject
  // The main server's rules may rest on what each vhost declares.
  if (vhostId === null && subject.finder.table.addresses().length > 0) return []
  return serverRules(server.directives).flatMap(({ rule, path }): Found[] => {
    const trouble = rule.family === 'proxy' ? troubleWith(subject, rule.target) : null
    if (!trouble) return []
    return [{ code: 'upstream-unusable', severity: 'error', source: { vhostId, path }, ...trouble }]
  })
}

/** Where an upstream's URL arrives at this very server, if it does. No name is looked up. */
function ownEnd({ table, around }: RequestFinder, { socket, host, port }: UpstreamUrl) {
  const ip = host === 'localhost' ? '127.0.0.1' : canonicalIp(host)
  if (socket !== null || ip === null || !isLocalIp(ip, around.localIps)) return null
  return table.socketFor(ip, port) ? { ip, port } : null
}

/** The request that this server sends to itself for this one, or null if it sends none. */
async function nextHop(
  finder: RequestFinder,
  request: PreviewRequest,
): Promise<PreviewRequest | null> {
  const decision = await decisionFor(finder.table, request, finder.around)
  if (decision?.kind !== 'proxy' || decision.route.to.kind !== 'server') return null
  const { at } = decision.route.to.upstream
  const end = ownEnd(finder, at)
  if (!end) return null
  const { host, appended } = decision.route.headers
  return {
    ...end,
    scheme: at.secure ? 'https' : 'http',
    host: toText(host ?? at.origin.replace(/^\w+:\/\//, '')),
    target: toText(at.path) || '/',
    headers: Object.fromEntries(appended),
  }
}

async function neverLeaves(finder: RequestFinder, first: PreviewRequest): Promise<boolean> {
  let request: PreviewRequest | null = first
  for (let hop = 0; request && hop < MOST_HOPS; hop++) request = await nextHop(finder, request)
  return request !== null
}

export async function proxyLoop(subject: Subject): Promise<Found[]> {
  const { finder, server, vhostId, label } = subject
  const found: Found[] = []
  let spent = 0
  for (const { directive, rule, path } of serverRules(server.directives)) {
    const at = rule.family === 'proxy' && !rule.isPattern && parseUpstreamUrl(rule.target)
    if (!at || !ownEnd(finder, at)) continue
    spent += MOST_HOPS * requestCost(finder.table.main, subject.vhost)
    if (spent > 1 || finder.budget.isSpent()) {
      const first = `from ${quoted(directive)} on`
      finder.budget.leaveUntried(`The proxy rules of ${label} were not tried for loops ${first}.`)
      break
    }
    await finder.budget.yieldIfDue()
    const { request } = exampleRequest(subject, rule.path)
    if (!request || !(await neverLeaves(finder, request))) continue
    found.push({
      code: 'upstream-unusable',
      severity: 'error',
      message: `${label} passes requests to ${at.origin}, which is Hostyard itself. They go round in a loop, and get 502. Give the port that the app listens on.`,
      source: { vhostId, path },
      request,
    })
  }
  return found
}

const ELSEWHERE = { host: 'elsewhere.invalid', target: 'http://elsewhere.invalid/' }

export async function openProxy({
  finder,
  vhost,
  vhostId,
  server,
  label,
}: Subject): Promise<Found[]> {
  const { main } = finder.table
  const own = guardsOf(server.directives)
  // A vhost that only inherits the proxy and its rules is the main server's finding.
  const place = lastNamed(server.directives, 'ProxyRequests') ?? own[0]
  const isOn = () =>
    flagOf(server.directives, 'ProxyRequests') ?? flagOf(main.directives, 'ProxyRequests')
  if (!place || !isOn()) return []

  const unguarded = own.length + guardsOf(main.directives).length === 0
  const { table, request } = isolated(main, vhost)
  for (const client of unguarded ? [] : [OUTSIDE_CLIENT, OTHER_OUTSIDE_CLIENT]) {
    const answer = await answerFor(table, { ...request, ...ELSEWHERE, client }, finder.around)
    if (answer.upstream === null) return []
  }
  const reaching = finder.requestTo(vhost)
  return [
    {
      code: 'open-proxy',
      severity: 'error',
      message: unguarded
        ? `ProxyRequests is on for ${label} with no access rule. Apache would relay for anyone; Hostyard refuses everyone until a <Proxy> section says who may use it.`
        : `ProxyRequests is on for ${label}, and its <Proxy> rules admit everyone, so anyone can relay through this server.`,
      source: { vhostId, path: place.path },
      ...(reaching && { request: { ...reaching, ...ELSEWHERE, client: OUTSIDE_CLIENT } }),
      fix: directivesFix(
        vhost,
        'Admit this machine only, then add your network',
        limited(server.directives),
      ),
    },
  ]
}

function guardsOf(directives: Directive[]): Placed[] {
  return activeDirectives(directives).filter(
    ({ directive }) =>
      isNamed(directive, 'Proxy', 'ProxyMatch') && holds(directive.children ?? [], ...ACCESS_RULES),
  )
}

function limited(directives: Directive[]): Directive[] {
  const local = line('Require', 'local')
  const guarded = guardsOf(directives).reduce(
    (tree, { path }) =>
      replaceAt(tree, path, (old) => {
        const kept = (old.children ?? []).filter((child) => !isNamed(child, ...ACCESS_RULES))
        return [{ ...old, children: [...kept, local] }]
      }),
    directives,
  )
  return withSection(guarded, ['Proxy', '*'], ACCESS_RULES, [local])
}
