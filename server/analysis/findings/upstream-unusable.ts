import { balancersOf, hasStatus } from '../../directives/proxy/balancer.ts'
import { linkOf } from '../../directives/proxy/route.ts'
import { parseBalancerUrl } from '../../directives/proxy/upstream-url.ts'
import { serverRules } from '../../directives/read.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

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
  const written = [...walkDirectives([...survey.table.main.directives, ...server.directives])]
  if (written.some(({ directive }) => isNamed(directive, 'SSLProxyEngine'))) return null
  const directives = [{ name: 'SSLProxyEngine', args: ['On'] }, ...server.directives]
  return {
    message: `${label} passes requests to ${url} over TLS, but SSLProxyEngine is off, so they get 500.`,
    fix: directivesFix(vhost, 'Turn SSLProxyEngine on', directives),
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
