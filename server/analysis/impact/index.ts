import { isDeepStrictEqual } from 'node:util'
import type { ConfigChange, Vhost } from '../../model/config.ts'
import type { Impact } from '../../model/impact.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { chooseVhost } from '../../routing/choose.ts'
import { answerFor } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { speaksTls } from '../../routing/tls/handshake.ts'
import { changesVhost, sameResponse, toImpact, type Difference } from '../answers.ts'
import { amount, Budget, requestCost } from '../budget.ts'
import { winningClaim } from '../reach/claims.ts'
import { requestAt } from '../reach/request-finder.ts'
import type { Surroundings } from '../surroundings.ts'
import { mainChanged, touchedBy, type Touched } from '../touched.ts'
import { probesFor } from './probes.ts'

const MAX_LISTED = 200
const MAX_DECIDED = 2000
const MAX_DERIVED = 50_000

/** The requests that a change makes the server answer differently, side effects first. */
export async function impactOf(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  around: Surroundings,
  budget = new Budget(),
): Promise<{ impact: Impact[]; truncated: boolean }> {
  const touched = touchedBy(before, after, change)
  const edited = new Set<string | null>(touched.map(({ id }) => id))
  if (mainChanged(before, after)) edited.add(null)

  const renamed = new Set(touched.filter(changesOnlyAliases).map(({ id }) => id))

  const sideEffects: Impact[] = []
  const intended: Impact[] = []
  const seen = new Set<string>()
  const listed = new Set<string>()
  let tried = 0
  async function firstTime(key: string, request: PreviewRequest): Promise<Difference | null> {
    if (seen.has(key)) return null
    seen.add(key)
    tried++
    const was = await answerFor(before, request, around)
    const is = await answerFor(after, request, around)
    return changesVhost(was, is) || !sameResponse(was, is)
      ? { request, before: was, after: is }
      : null
  }

  let derived = 0
  let spent = 0
  let truncated = false
  for (const probe of probesFor(before, after, touched, around)) {
    if (sideEffects.length > MAX_LISTED) break
    if (++derived > MAX_DERIVED || seen.size >= MAX_DECIDED || spent > 1 || budget.isSpent()) {
      budget.leaveUntried(
        `The impact was tried on ${amount(tried)} requests, those of changed names and rules first. Others may be answered differently too.`,
      )
      truncated = true
      break
    }
    await budget.yieldIfDue()
    if (probe === 'gave-up') {
      budget.leaveUntried('Some wildcard names overlap in too many ways for each to be tried.')
      truncated = true
    }
    if (probe === null || probe === 'gave-up') continue
    const request = requestAt(probe.endpoint, probe.host, probe.target)
    const key = JSON.stringify(request)
    const [was, is] = [chosenBy(before, request), chosenBy(after, request)]
    const sameSite = was === is || (was && was.id === is?.id && renamed.has(was.id))
    if (!edited.has(null) && sameSite && speaksTls(before, request) === speaksTls(after, request))
      continue
    if (seen.has(key) && !probe.outsider) continue
    // Once the list is full, only a side effect can still enter it.
    if (intended.length > MAX_LISTED && was && edited.has(was.id)) {
      seen.add(key)
      continue
    }
    spent += requestCost(before.main, was) + requestCost(after.main, is)
    const found =
      (await firstTime(key, request)) ??
      (probe.outsider && !listed.has(key)
        ? await firstTime(`${key} outsider`, { ...request, client: probe.outsider })
        : null)
    if (!found) continue
    listed.add(key)
    // When a name goes to another vhost, so does every path of it, and one row says that.
    if (changesVhost(found.before, found.after)) {
      const { ip, port, host } = request
      const move = JSON.stringify([ip, port, host, found.before.vhost?.id, found.after.vhost?.id])
      if (listed.has(move)) continue
      listed.add(move)
    }
    const sideEffect = isSideEffect(before, after, found, edited)
    const list = sideEffect ? sideEffects : intended
    list.push(toImpact(found, probe.endpoint, sideEffect))
  }
  const impact = [...sideEffects, ...intended]
  return { impact: impact.slice(0, MAX_LISTED), truncated: truncated || impact.length > MAX_LISTED }
}

/** Null is the main server, and undefined that nothing listens. */
function chosenBy(table: RoutingTable, { ip, port, host, target }: PreviewRequest) {
  return table.socketFor(ip, port) && chooseVhost(table, ip, port, host, target)
}

/** Aliases take part in choosing a vhost, and in nothing that it then does. */
function changesOnlyAliases({ was, is }: Touched): boolean {
  const rest = (vhost?: Vhost) => vhost && { ...vhost, serverAliases: [] }
  return isDeepStrictEqual(rest(was), rest(is))
}

// A new name was answered by the primary only for want of an owner, so claiming it harms no site.
function isSideEffect(
  before: RoutingTable,
  after: RoutingTable,
  { request: { ip, port, host }, before: was }: Difference,
  edited: Set<string | null>,
): boolean {
  if (!was.listening || edited.has(was.vhost?.id ?? null)) return false
  if (!was.vhost && (was.status ?? 0) >= 400) return false
  const [hadOwner, hasOwner] = [before, after].map((table) => {
    const scope = { group: table.groupFor(ip, port), mainName: table.mainName }
    return host !== null && winningClaim(scope, host) !== null
  })
  return hadOwner || !hasOwner
}
