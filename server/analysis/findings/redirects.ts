import { rulesIn, type PlacedRule } from '../../directives/read.ts'
import type { Vhost } from '../../model/config.ts'
import { directiveAt, isNamed, replaceAt, type Directive } from '../../model/directive.ts'
import type { Answer, PreviewRequest } from '../../model/preview.ts'
import type { Source } from '../../model/source.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { amount, requestCost, stopwatch } from '../budget.ts'
import { samplePaths } from '../probes/sample-pattern.ts'
import { claimsOf, findHost } from '../reach/claims.ts'
import { requestAt, type RequestFinder } from '../reach/request-finder.ts'
import { followRedirects, type RedirectChain } from '../trace/follow.ts'
import { documentRootOf, holds, line, section } from '../tree.ts'
import { authorityOf, encodePath, parseWebUrl, schemeOf } from '../url.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

type Loop = RedirectChain<Answer> & { request: PreviewRequest }

const MOST_MS_A_SERVER = 2000
/** A preview words a step for each directive that it passes. */
const PREVIEW_COST = 8

/** Hands out a server's probes while its share of the budget lasts. The caller counts its requests. */
function affordableProbes(subject: Subject) {
  const { finder, vhost, label } = subject
  const { probes, count } = redirectProbes(subject)
  const meter = { requests: 0, tried: 0, count }
  async function* affordable() {
    if (count === 0) return
    const cost = requestCost(finder.table.main, vhost)
    const spentMs = stopwatch()
    for (const probe of probes) {
      // The last part of the time is left to the checks that ask the engine little.
      if (meter.requests * cost > 1 || spentMs() > MOST_MS_A_SERVER || finder.budget.isSpent(0.4))
        return
      await finder.budget.yieldIfDue()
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
  return subject.finder.once(`loops ${subject.vhostId ?? ''}`, () => findLoops(subject))
}

async function findLoops(subject: Subject) {
  const { finder, vhostId } = subject
  const ask = (request: PreviewRequest) => answerFor(finder.table, request, finder.around)
  const loops = new Map<string, Loop>()
  const { probes, meter, note } = affordableProbes(subject)
  for await (const probe of probes) {
    const scheme = schemeOf(finder.table, probe)
    // A redirect to a path takes its port from `Host`, so that is spelled as a browser would.
    const start = { ...probe, host: probe.host && authorityOf(scheme, probe.host, probe.port) }
    const chain = await followRedirects(finder, { request: start, scheme }, ask)
    meter.requests += chain.visits.length
    const own = chain.cycle.find(({ answer }) => (answer.vhost?.id ?? null) === vhostId)
    if (!own) continue
    const request = chain.end === 'loop' ? own.request : start
    // One rule makes a loop of every path that it covers, and is one mistake.
    const source = await redirectSource(subject, own.request)
    meter.requests += PREVIEW_COST
    const key = JSON.stringify(source)
    if (!loops.has(key)) loops.set(key, { ...chain, request })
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
  const { finder, vhost, vhostId, server, label } = subject
  const trusts = (directives: Directive[]) =>
    holds(directives, 'RemoteIPHeader', 'RemoteIPTrustedProxy', 'RemoteIPInternalProxy')
  if (
    server.directives.length === 0 ||
    ![server, finder.table.main].some((one) => trusts(one.directives))
  )
    return []
  const { probes, meter } = affordableProbes(subject)
  for await (const plain of probes) {
    meter.requests++
    const request = { ...plain, headers: { 'X-Forwarded-Proto': 'https' } }
    const { location } = await answerFor(finder.table, request, finder.around)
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
  { finder }: Subject,
  request: PreviewRequest,
): Promise<Source | undefined> {
  const { table, around } = finder
  const { steps } = await preview(table, request, around)
  return steps.findLast(({ outcome, source }) => {
    if (!source || outcome === 'lost') return false
    const { directives } = table.vhost(source.vhostId ?? '') ?? table.main
    const rule = source.path && !source.field ? directiveAt(directives, source.path) : undefined
    return source.htaccess ?? (rule && /^(Redirect|RewriteRule)/i.test(rule.name))
  })?.source
}

const MAX_HOSTS = 4

/**
 * Requests that may be redirected by a server's own or inherited rules, or by its `.htaccess`. Those
 * most likely to loop come first, since a caller may not get through them all.
 */
function redirectProbes({ finder, vhost, server }: Subject) {
  const { main } = finder.table
  const root = documentRootOf(server, main)
  const htaccess =
    root !== null && typeof finder.around.files.stat(`${root}/.htaccess`) !== 'string'
  const own = [...new Set([server, main])].map(({ directives }) => redirectsIn(directives))
  const lists = [htaccess ? ['/'] : [], ...own.map(({ paths }) => paths)]
  const pathCount = lists.reduce((sum, { length }) => sum + length, 0)

  const hosts = htaccess || own.some(({ conditional }) => conditional) ? MAX_HOSTS : 1
  const startsOf = () =>
    vhost
      ? vhost.addresses.flatMap((address) => startsAt(finder, vhost, address, hosts))
      : [finder.requestTo(null) ?? []].flat()
  const starts = pathCount === 0 ? [] : startsOf()
  function* probes(): Generator<PreviewRequest> {
    for (const paths of lists) {
      for (const path of paths) yield* starts.map((one) => ({ ...one, target: encodePath(path) }))
    }
  }
  return { probes: probes(), count: starts.length * pathCount }
}

function startsAt(
  finder: RequestFinder,
  vhost: Vhost,
  address: string,
  most: number,
): PreviewRequest[] {
  const endpoint = finder.endpoint(address)
  if (!endpoint) return []
  const scope = finder.scope(address)
  const claims = claimsOf(vhost, scope).slice(0, most)
  const hosts = claims.flatMap((claim) => findHost([[scope, claim]]).host ?? [])
  if (hosts.length > 0) return hosts.map((host) => requestAt(endpoint, host))
  return [finder.requestTo(vhost, [address]) ?? []].flat()
}

const known = new WeakMap<Directive[], { paths: string[]; conditional: boolean }>()

function redirectsIn(directives: Directive[]) {
  const redirects = known.get(directives) ?? {
    paths: pathsOf(rulesIn(directives)),
    conditional: holds(directives, 'RewriteCond', 'If'),
  }
  known.set(directives, redirects)
  return redirects
}

/** A rule comes first if it leads to a path that one of these rules is written for. */
function pathsOf(all: readonly PlacedRule[]): string[] {
  const rules = all
    .filter(({ rule }) => rule.family === 'redirect' || rule.family === 'rewrite')
    .map(({ rule }) => ({ ...rule, paths: rule.isPattern ? samplePaths(rule.path) : [rule.path] }))
  const prefixes = new Set(rules.map(({ path }) => literalStart(path)))
  const leadsBack = ({ target }: (typeof rules)[number]) => {
    const to = literalStart(target.replace(/^\w+:\/\/[^/]*/, ''))
    return Array.from(to.slice(1), (_, index) => to.slice(0, index + 2)).some((start) =>
      prefixes.has(start),
    )
  }
  const root = rules.some(({ isPattern, path }) => isPattern || path === '/') ? ['/'] : []
  const ordered = [...rules.filter(leadsBack), ...rules]
  return [...new Set([...root, ...ordered.flatMap(({ paths }) => paths)])]
}

/** The path with which a prefix, a pattern or a target plainly begins. */
function literalStart(text: string): string {
  return `/${/^\^?(?:\/\??)?([\w/~-]*)/.exec(text)?.[1] ?? ''}`
}
