import { balancersOf, hasStatus } from '../../directives/proxy/balancer.ts'
import { linkOf } from '../../directives/proxy/route.ts'
import { parseBalancerUrl } from '../../directives/proxy/upstream-url.ts'
import { serverRules } from '../../directives/read.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { holds, line } from '../rules/tree.ts'
import { insertBefore, linesFix, type Found, type Subject } from './finding.ts'

/** Why no request to a `ProxyPass` target can succeed, whatever state its servers are in. */
function troubleWith(subject: Subject, url: string): Pick<Found, 'message' | 'fix'> | null {
  const { survey, vhost, server, label } = subject
  const { settings } = serverFor(survey.table.main, vhost)
  const name = parseBalancerUrl(url)?.name
  const members = name === undefined ? null : (balancersOf(settings).get(name)?.members ?? [])
  if (members?.every((member) => hasStatus(member, 'N') || hasStatus(member, 'D'))) {
    const state = members.length === 0 ? 'has no members' : 'has only drained or disabled members'
    return { message: `${label} passes requests to ${name}, which ${state}, so they get 503.` }
  }
  const secure = members ? members.some(({ at }) => at.secure) : /^(https|wss):/i.test(url)
  if (!secure || linkOf(settings).tls) return null
  // A <Proxy> section may turn it on for this URL alone.
  const isNamed = survey.once(`names SSLProxyEngine ${vhost?.id ?? ''}`, () =>
    [survey.table.main, server].some(({ directives }) => holds(directives, 'SSLProxyEngine')),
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
  if (vhostId === null && subject.survey.table.addresses().length > 0) return []
  return serverRules(server.directives).flatMap(({ rule, path }): Found[] => {
    const trouble = rule.family === 'proxy' ? troubleWith(subject, rule.target) : null
    if (!trouble) return []
    return [{ code: 'upstream-unusable', severity: 'error', source: { vhostId, path }, ...trouble }]
  })
}
