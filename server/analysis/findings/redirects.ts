import { directiveAt, isNamed, type Directive } from '../../model/directive.ts'
import type { Answer, PreviewRequest } from '../../model/preview.ts'
import type { Source } from '../../model/source.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { holds, line, replaceAt, section } from '../rules/tree.ts'
import { followRedirects, type Journey } from '../trace/follow.ts'
import { authorityOf, parseWebUrl, schemeOf } from '../trace/url.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'
import { redirectProbes } from './redirect-probes.ts'

type Loop = Journey<Answer> & { request: PreviewRequest }

/** The distinct loops of redirects that pass through a server. */
export async function loopsThrough(subject: Subject): Promise<Loop[]> {
  const { survey, vhostId } = subject
  const ask = (request: PreviewRequest) => answerFor(survey.table, request, survey.around)
  const loops = new Map<string, Loop>()
  for (const probe of redirectProbes(subject)) {
    const scheme = schemeOf(survey.table, probe)
    // A redirect to a path takes its port from `Host`, so that is spelled as a browser would.
    const start = { ...probe, host: probe.host && authorityOf(scheme, probe.host, probe.port) }
    const journey = await followRedirects(survey, { request: start, scheme }, ask)
    const own = journey.cycle.find(({ answer }) => (answer.vhost?.id ?? null) === vhostId)
    if (!own) continue
    const request = journey.end === 'loop' ? own.request : start
    // One rule makes a loop of every path that it covers, and is one mistake.
    const key = JSON.stringify(await redirectSource(subject, own.request))
    if (!loops.has(key)) loops.set(key, { ...journey, request })
  }
  return [...loops.values()]
}

export async function redirectLoop(subject: Subject): Promise<Found[]> {
  const found: Found[] = []
  for (const { end, visits, cycle, request } of await loopsThrough(subject)) {
    const urls = (end === 'loop' ? [...cycle, ...cycle.slice(0, 1)] : visits.slice(0, 3)).map(
      ({ url }) => url,
    )
    const sites = [...new Set(cycle.map(({ answer }) => answer.vhost?.label ?? 'the main server'))]
    const source = await redirectSource(subject, request)
    found.push({
      code: 'redirect-loop',
      severity: 'error',
      message: `The redirects of ${sites.join(' and ')} never end: ${urls.join(' → ')}${end === 'loop' ? '.' : ' → …'}`,
      source: source?.vhostId === subject.vhostId ? source : { vhostId: subject.vhostId },
      request,
    })
  }
  return found
}

export async function redirectLoopBehindProxy(subject: Subject): Promise<Found[]> {
  const { survey, vhost, vhostId, server, label } = subject
  const trusts = (directives: Directive[]) =>
    holds(directives, 'RemoteIPHeader', 'RemoteIPTrustedProxy', 'RemoteIPInternalProxy')
  if (
    server.directives.length === 0 ||
    ![server, survey.table.main].some((one) => trusts(one.directives))
  )
    return []
  for (const plain of redirectProbes(subject)) {
    const request = { ...plain, headers: { 'X-Forwarded-Proto': 'https' } }
    const { location } = await answerFor(survey.table, request, survey.around)
    const to = parseWebUrl(location ?? '')
    if (to?.scheme !== 'https' || to.name !== request.host || to.target !== request.target) continue
    const source = await redirectSource(subject, request)
    const path = source?.vhostId === vhostId && !source.htaccess ? source.path : undefined
    return [
      {
        code: 'redirect-loop-behind-proxy',
        severity: 'info',
        message: `${label} redirects to HTTPS even when the trusted proxy in front sends X-Forwarded-Proto: https. If that proxy ends TLS, the redirects never end.`,
        source: source?.vhostId === vhostId ? source : { vhostId },
        request,
        ...(path && {
          fix: directivesFix(
            vhost,
            'Test X-Forwarded-Proto first',
            replaceAt(server.directives, path, unlessForwarded),
          ),
        }),
      },
    ]
  }
  return []
}

function unlessForwarded(rule: Directive): Directive[] {
  return isNamed(rule, 'RewriteRule')
    ? [line('RewriteCond', '%{HTTP:X-Forwarded-Proto}', '!=https'), rule]
    : [section('If', "%{HTTP:X-Forwarded-Proto} != 'https'", rule)]
}

/** The rule that redirects a request. */
async function redirectSource(
  { survey }: Subject,
  request: PreviewRequest,
): Promise<Source | undefined> {
  const { table, around } = survey
  const { steps } = await preview(table, request, around)
  return steps.findLast(({ outcome, source }) => {
    if (!source || outcome === 'lost') return false
    const { directives } = table.vhost(source.vhostId ?? '') ?? table.main
    const rule = source.path && !source.field ? directiveAt(directives, source.path) : undefined
    return source.htaccess ?? (rule && /^(Redirect|RewriteRule)/i.test(rule.name))
  })?.source
}
