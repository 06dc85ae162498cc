import type { Check } from '../../model/check.ts'
import type { Vhost } from '../../model/config.ts'
import { isCompanion } from '../../model/companion.ts'
import type { Directive } from '../../model/directive.ts'
import { splitOf } from '../../model/http-side.ts'
import type { Preview, PreviewRequest } from '../../model/preview.ts'
import { preview } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { timeSlicer } from '../budget.ts'
import { OUTSIDE_CLIENT } from '../probes/probes.ts'
import { authorityOf, encodePath, schemeOf } from '../url.ts'
import { RequestFinder } from '../reach/request-finder.ts'
import { documentRootOf, quoted } from '../tree.ts'
import type { Surroundings } from '../surroundings.ts'
import { purposesOf, type Purpose, type Remark } from './purposes.ts'
import { checkFrontPage, failsClosed, outcomeOf, refusalIn, requestsFor, strayAt } from './sites.ts'

const MOST_ADDRESSES = 4
const MOST_RULES = 25

const keyOf = (directive: Directive) => JSON.stringify(directive)

/** A vhost, or with a null id the main server, and a request that reaches its rules. */
function siteIn(finder: RequestFinder, vhostId: string | null) {
  const { table } = finder
  const vhost = vhostId === null ? null : table.vhost(vhostId)
  if (vhost === undefined) return undefined
  const server = vhost ?? table.main
  const split = vhost && splitOf(vhost)
  const request = finder.requestTo(vhost, split?.redirectTo ? split.secure : vhost?.addresses)
  const purposes = purposesOf({ vhostId, server, root: documentRootOf(server, table.main) })
  return { finder, vhostId, vhost, request, purposes }
}
type Site = NonNullable<ReturnType<typeof siteIn>>

/** An error counts as working only for a guard, or for a rule that answers with it. */
function judged(table: RoutingTable, purpose: Purpose, answer: Preview): Remark {
  if (answer.status === null && answer.upstream === null) return ['untried']
  const refusal = refusalIn(answer)
  if (refusal && failsClosed(table, refusal)) return ['fails', refusal.text]
  const remark = purpose.judge(answer)
  const isOwn = refusal?.source?.path?.join() === purpose.path.join() && answer.status !== 500
  const isAmiss = remark[0] === 'works' && (answer.status ?? 0) >= 400 && !purpose.guards && !isOwn
  return isAmiss ? ['untried', remark[1] ?? refusal?.text] : remark
}

async function checkPurpose({ finder, vhostId, request: way }: Site, purpose: Purpose) {
  const { directive, path, targets, guards } = purpose
  const said = (
    outcome: Check['outcome'],
    text: string,
    request: PreviewRequest | null,
  ): Check => ({
    outcome,
    message: `${quoted(directive)}: ${text}`,
    request,
    source: { vhostId, path },
  })
  if (!way || way.host === null) return said('untried', 'no request by name reaches it.', null)
  const host = authorityOf(schemeOf(finder.table, way), way.host, way.port)
  const checks: Check[] = []
  for (const target of targets) {
    const request = {
      ...way,
      host,
      target: encodePath(target),
      ...(guards && { client: OUTSIDE_CLIENT }),
    }
    const answer = await preview(finder.table, request, finder.around)
    const [outcome, cause = ''] = judged(finder.table, purpose, answer)
    const from = guards ? ` from ${OUTSIDE_CLIENT}` : ''
    checks.push(said(outcome, `${target}${from} ${outcomeOf(answer)}. ${cause}`.trim(), request))
  }
  const isFolder = /^Directory$/i.test(directive.name)
  return (
    checks.find(({ outcome }) => outcome === (guards ? 'fails' : 'works')) ??
    checks[0] ??
    (isFolder
      ? said(guards ? 'fails' : 'untried', 'no URL path of this site leads to that folder.', null)
      : said('untried', 'no request was found for it.', null))
  )
}

function frontPageRequests(
  before: RoutingTable,
  finder: RequestFinder,
  vhost: Vhost,
): PreviewRequest[] {
  const requests = vhost.addresses.slice(0, MOST_ADDRESSES).flatMap((address) => {
    const primary = before.group(address)?.primary
    const takesOver =
      primary && primary.id !== vhost.id && finder.table.group(address)?.primary === vhost
    const strays = takesOver ? [strayAt(finder, finder.nominalEndpoint(address))] : []
    return [...requestsFor(finder, vhost, address), ...strays]
  })
  return [...new Map(requests.map((one) => [JSON.stringify(one), one])).values()]
}

/**
 * Puts to the engine the requests that an edit of one site is for: the site's own names, and the
 * path of each rule that is new. A guard that the edit leaves as it was is listed if it stops
 * holding. Null if there is no such vhost.
 */
export async function checkEdit(
  before: RoutingTable,
  after: RoutingTable,
  vhostId: string | null,
  around: Surroundings,
): Promise<Check[] | null> {
  const site = siteIn(new RequestFinder(after, around), vhostId)
  if (!site) return null
  const { finder, vhost } = site
  if (vhost?.enabled === false) {
    return [
      {
        outcome: 'untried',
        message: 'The site is disabled, so it answers nothing.',
        request: null,
      },
    ]
  }
  const old = siteIn(new RequestFinder(before, around), vhostId)
  const known = new Map(old?.purposes.map((one) => [keyOf(one.directive), one]))
  const due = site.purposes.filter(
    ({ directive, guards }) =>
      !isCompanion(directive) && (guards === true || !known.has(keyOf(directive))),
  )
  const isNew = (one: Purpose) => !known.has(keyOf(one.directive))
  const ordered = [...due.filter(isNew), ...due.filter((one) => !isNew(one))]

  const checks: Check[] = []
  const yieldIfDue = timeSlicer()
  for (const request of vhost ? frontPageRequests(before, finder, vhost) : []) {
    if (vhost) checks.push(await checkFrontPage(before, finder, vhost, request))
  }
  for (const purpose of ordered.slice(0, MOST_RULES)) {
    await yieldIfDue()
    const check = await checkPurpose(site, purpose)
    const earlier = known.get(keyOf(purpose.directive))
    const isNews =
      !old ||
      !earlier ||
      (check.outcome === 'fails' && (await checkPurpose(old, earlier)).outcome !== 'fails')
    if (isNews) checks.push(check)
  }
  if (ordered.length > MOST_RULES) {
    const message = `Only ${MOST_RULES} of ${ordered.length} rules were tried.`
    checks.push({ outcome: 'untried', message, request: null })
  }
  return checks
}
