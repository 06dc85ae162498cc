import { directiveAt, isNamed, type Directive } from '../../model/directive.ts'
import type { Answer, PreviewRequest } from '../../model/preview.ts'
import type { Source } from '../../model/source.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { amount, requestCost, stopwatch } from '../budget.ts'
import { holds, line, replaceAt, section } from '../rules/tree.ts'
import { followRedirects, type Journey } from '../trace/follow.ts'
import { authorityOf, parseWebUrl, schemeOf } from '../trace/url.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'
import { redirectProbes } from './redirect-probes.ts'

type Loop = Journey<Answer> & { request: PreviewRequest }

const MOST_MS_A_SERVER = 2000
/** A preview words a step for each directive that it passes. */
const PREVIEW_COST = 8

/** Hands out a server's probes while its share of the budget lasts. The caller counts its requests. */
function affordableProbes(subject: Subject) {
  const { survey, vhost, label } = subject
  const { probes, count } = redirectProbes(subject)
  const meter = { requests: 0, tried: 0, count }
  async function* affordable() {
    if (count === 0) return
    const cost = requestCost(survey.table.main, vhost)
    const spentMs = stopwatch()
    for (const probe of probes) {
      // The last part of the time is left to the checks that ask the engine little.
      if (meter.requests * cost > 1 || spentMs() > MOST_MS_A_SERVER || survey.budget.isSpent(0.4))
        return
      await survey.budget.pace()
      meter.tried++
      yield probe
    }
  }
  const note = () =>
    `The redirects of ${label} were tried for loops on ${amount(meter.tried)} of ${amount(count)} URLs, the likeliest first.`
  return { probes: affordable(), meter, note }
}

/** The distinct loops of redirects that pass through a server, and what was left untried. */
export function loopsThrough(subject: Subject): Promise<{ loops: Loop[]; untried?: string }> {
  return subject.survey.once(`loops ${subject.vhostId ?? ''}`, () => findLoops(subject))
}

async function findLoops(subject: Subject) {
  const { survey, vhostId } = subject
  const ask = (request: PreviewRequest) => answerFor(survey.table, request, survey.around)
  const loops = new Map<string, Loop>()
  const { probes, meter, note } = affordableProbes(subject)
  for await (const probe of probes) {
    const scheme = schemeOf(survey.table, probe)
    // A redirect to a path takes its port from `Host`, so that is spelled as a browser would.
    const start = { ...probe, host: probe.host && authorityOf(scheme, probe.host, probe.port) }
    const journey = await followRedirects(survey, { request: start, scheme }, ask)
    meter.requests += journey.visits.length
    const own = journey.cycle.find(({ answer }) => (answer.vhost?.id ?? null) === vhostId)
    if (!own) continue
    const request = journey.end === 'loop' ? own.request : start
    // One rule makes a loop of every path that it covers, and is one mistake.
    const source = await redirectSource(subject, own.request)
    meter.requests += PREVIEW_COST
    const key = JSON.stringify(source)
    if (!loops.has(key)) loops.set(key, { ...journey, request })
  }
  return { loops: [...loops.values()], ...(meter.tried < meter.count && { untried: note() }) }
}

export async function redirectLoop(subject: Subject): Promise<Found[]> {
  const found: Found[] = []
  for (const { end, visits, cycle, request } of (await loopsThrough(subject)).loops) {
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
  const { probes, meter } = affordableProbes(subject)
  for await (const plain of probes) {
    meter.requests++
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
