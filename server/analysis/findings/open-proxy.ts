import { isNamed, type Directive } from '../../model/directive.ts'
import { answerFor } from '../../routing/preview.ts'
import { OTHER_OUTSIDE_CLIENT, OUTSIDE_CLIENT } from '../probes/clients.ts'
import { activeDirectives, flagOf, lastNamed, type Placed } from '../../directives/read.ts'
import { holds, line, replaceAt } from '../rules/tree.ts'
import { ACCESS_RULES, withSection } from './access-rules.ts'
import { alone } from './alone.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

const ELSEWHERE = { host: 'elsewhere.invalid', target: 'http://elsewhere.invalid/' }

export async function openProxy({
  survey,
  vhost,
  vhostId,
  server,
  label,
}: Subject): Promise<Found[]> {
  const { main } = survey.table
  const own = guardsOf(server.directives)
  // A vhost that only inherits the proxy and its rules is the main server's finding.
  const place = lastNamed(server.directives, 'ProxyRequests') ?? own[0]
  const isOn = () =>
    flagOf(server.directives, 'ProxyRequests') ?? flagOf(main.directives, 'ProxyRequests')
  if (!place || !isOn()) return []

  const unguarded = own.length + guardsOf(main.directives).length === 0
  const { table, request } = alone(main, vhost)
  for (const client of unguarded ? [] : [OUTSIDE_CLIENT, OTHER_OUTSIDE_CLIENT]) {
    const answer = await answerFor(table, { ...request, ...ELSEWHERE, client }, survey.around)
    if (answer.upstream === null) return []
  }
  const reaching = survey.requestTo(vhost)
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
