import { formatAddress } from '../../model/address.ts'
import type { Check } from '../../model/check.ts'
import type { Vhost } from '../../model/config.ts'
import { directiveAt } from '../../model/directive.ts'
import { vhostLabel } from '../../model/label.ts'
import type { Preview, PreviewRequest, Step } from '../../model/preview.ts'
import { inspectDirectives } from '../../routing/compile-directives.ts'
import { preview } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { describeRequest, describeResponse, whoAnswers } from '../answers.ts'
import { claimsOf, isRealName, unknownHost } from '../reach/claims.ts'
import { plainName } from '../reach/sample-name.ts'
import { requestAt, type RequestFinder } from '../reach/request-finder.ts'

const MOST_NAMES = 3
const CLOSING = /^(invalid|wrong-context|fails-closed)$/
const REFUSES = /^(Require\w*|Order|Allow|Deny|SSLRequire\w*|Redirect(Match)?|RewriteRule)$/i

/** The step that ended a request with an error. */
export function refusalIn({ steps, status }: Preview): Step | undefined {
  if ((status ?? 0) < 400) return undefined
  return steps.find(({ outcome, phase }) => outcome === 'refused' && phase !== 'result')
}

/** Whether a refusal comes from a directive that can't be honoured, and so closes its scope. */
export function failsClosed(table: RoutingTable, { source }: Step): boolean {
  if (!source?.path || source.htaccess) return false
  const vhost = source.vhostId === null ? null : (table.vhost(source.vhostId) ?? null)
  return inspectDirectives((vhost ?? table.main).directives, vhost ? 'vhost' : 'server').some(
    ({ kind, path }) => CLOSING.test(kind) && path.join() === source.path?.join(),
  )
}

/** Such as "is passed to http://app/" or "gets 404". */
export function outcomeOf(answer: Preview): string {
  return `${answer.upstream === null ? 'gets' : 'is'} ${describeResponse(answer)}`
}

/** Whether a request reaches a vhost, or with null the main server, whatever it gets there. */
export async function checkArrival(
  { table, around }: RequestFinder,
  vhost: Vhost | null,
  request: PreviewRequest,
): Promise<{ check: Check; answer: Preview; asked: string }> {
  const answer = await preview(table, request, around)
  const isUnknown = request.host?.endsWith('unknown.invalid')
  const asked = `${isUnknown ? 'An unknown name' : describeRequest(request)} on ${formatAddress(request)}`
  const label = vhost ? vhostLabel(vhost) : 'the main server'
  const said = (outcome: Check['outcome'], message: string) => ({
    check: { outcome, message, request },
    answer,
    asked,
  })
  if (!answer.listening) return said('fails', `${asked} is refused: nothing listens there.`)
  if (answer.vhost?.id === vhost?.id) return said('works', `${asked} reaches ${label}.`)
  const who = whoAnswers(answer)
  const shared = answer.address === null || vhost?.addresses.includes(answer.address) !== false
  const why = shared ? 'It stands earlier.' : `Its address, ${answer.address}, is a closer match.`
  const conflicting = who === label ? 'another site of that name' : `${who}, not by ${label}`
  return said('fails', `${asked} is answered by ${conflicting}. ${vhost ? why : ''}`.trim())
}

/** A request for each of a vhost's first names on an address. With no name, it is for all others. */
export function requestsFor(
  finder: RequestFinder,
  vhost: Vhost,
  address: string,
): PreviewRequest[] {
  const endpoint = finder.nominalEndpoint(address)
  const names = claimsOf(vhost, finder.scope(address)).filter(isRealName).slice(0, MOST_NAMES)
  const hosts = names.map(({ pattern }) => plainName(pattern))
  return hosts.length > 0
    ? hosts.map((host) => requestAt(endpoint, host))
    : [strayAt(finder, endpoint)]
}

/** A request for a name that no site has. */
export function strayAt(
  finder: RequestFinder,
  endpoint: { ip: string; port: number },
): PreviewRequest {
  return requestAt(endpoint, unknownHost(finder.scopeAt(endpoint)) ?? 'unknown.invalid')
}

/** Whether a request reaches a vhost, and gets no error there but one that a new rule asks for. */
export async function checkFrontPage(
  before: RoutingTable,
  finder: RequestFinder,
  vhost: Vhost,
  request: PreviewRequest,
): Promise<Check> {
  const { check, answer, asked } = await checkArrival(finder, vhost, request)
  if (check.outcome === 'fails') return check
  const message = `${asked} ${outcomeOf(answer)}.`
  if (answer.status === null && answer.upstream === null) {
    return { ...check, outcome: 'untried', message: `${message} Nothing past it was tried.` }
  }
  const socket = /^unix:([^|]+)\|/.exec(answer.upstream ?? '')?.[1]
  if (socket && finder.around.files.stat(socket) === 'missing') {
    return { ...check, outcome: 'fails', message: `${message} That socket doesn't exist.` }
  }
  const refusal = refusalIn(answer)
  if (!refusal) return { ...check, message }
  const { source } = refusal
  const isOwn = source?.vhostId === vhost.id && !source.htaccess
  const rule = isOwn && source.path ? directiveAt(vhost.directives, source.path) : undefined
  const isMeant =
    REFUSES.test(rule?.name ?? '') && answer.status !== 500 && !failsClosed(finder.table, refusal)
  if (!isMeant && answer.status !== 401) {
    return { ...check, outcome: 'fails', message: `${message} ${refusal.text}` }
  }
  const earlier = await preview(before, request, finder.around)
  return earlier.vhost?.id === vhost.id && earlier.status === answer.status
    ? { ...check, outcome: 'untried', message: `${message} It does so without this change too.` }
    : { ...check, message }
}
