import { formatAddress } from '../../model/address.ts'
import type { ConfigChange } from '../../model/config.ts'
import type { Impact } from '../../model/impact.ts'
import type { Answer, PreviewRequest } from '../../model/preview.ts'
import { chooseVhost } from '../../routing/choose.ts'
import { answerFor } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { describeRequest, describeResponse, sameResponse, whoAnswers } from '../answers.ts'
import { pacer } from '../pacer.ts'
import { OUTSIDE_CLIENT } from '../probes/clients.ts'
import { winningClaim } from '../reach/claims.ts'
import { requestAt } from '../reach/survey.ts'
import type { Surroundings } from '../surroundings.ts'
import { mainChanged, touchedBy } from '../touched.ts'
import { probesFor, type PlacedProbe } from './probes.ts'

const MAX_LISTED = 200
const MAX_DECIDED = 2000
const MAX_DERIVED = 50_000

interface Difference {
  request: PreviewRequest
  before: Answer
  after: Answer
}

/** The requests that a change makes the server answer differently, side effects first. */
export async function impactOf(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  around: Surroundings,
): Promise<{ impact: Impact[]; truncated: boolean }> {
  const touched = touchedBy(before, after, change)
  const edited = new Set<string | null>(touched.map(({ id }) => id))
  if (mainChanged(before, after)) edited.add(null)

  async function difference(request: PreviewRequest): Promise<Difference | null> {
    const was = await answerFor(before, request, around.files)
    const is = await answerFor(after, request, around.files)
    const same = was.vhost?.id === is.vhost?.id && sameResponse(was, is)
    return same ? null : { request, before: was, after: is }
  }

  const sideEffects: Impact[] = []
  const intended: Impact[] = []
  const seen = new Set<string>()
  const pace = pacer()
  let derived = 0
  let truncated = false
  for (const probe of probesFor(before, after, touched, around)) {
    if (++derived > MAX_DERIVED || seen.size >= MAX_DECIDED || sideEffects.length > MAX_LISTED) {
      truncated = true
      break
    }
    await pace()
    if (probe === 'gave-up') truncated = true
    if (probe === null || probe === 'gave-up') continue
    const request = requestAt(probe.endpoint, probe.host, probe.target)
    if (!edited.has(null) && isUntouched(before, after, request)) continue
    for (const client of probe.outsider ? [undefined, probe.outsider] : [undefined]) {
      const key = JSON.stringify([request, client])
      if (seen.has(key)) continue
      seen.add(key)
      const found = await difference({ ...request, client })
      if (!found) continue
      seen.add(JSON.stringify([request, OUTSIDE_CLIENT]))
      const sideEffect = isSideEffect(before, after, found, edited)
      ;(sideEffect ? sideEffects : intended).push(toImpact(found, probe, sideEffect))
    }
  }
  const impact = [...sideEffects, ...intended]
  return { impact: impact.slice(0, MAX_LISTED), truncated: truncated || impact.length > MAX_LISTED }
}

function isUntouched(before: RoutingTable, after: RoutingTable, request: PreviewRequest): boolean {
  const { ip, port, host, target } = request
  const [was, is] = [before, after].map(
    (table) => table.socketFor(ip, port) && chooseVhost(table, ip, port, host, target),
  )
  return was === is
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
    const contest = { group: table.groupFor(ip, port), mainName: table.mainName }
    return host !== null && winningClaim(contest, host) !== null
  })
  return hadOwner || !hasOwner
}

function toImpact(
  { request, before, after }: Difference,
  { endpoint }: PlacedProbe,
  sideEffect: boolean,
): Impact {
  const { ip, port, host, target, client } = request
  const where = formatAddress({ ip: endpoint.other && !ip.includes(':') ? '*' : ip, port })
  const subject = `${describeRequest(request)} on ${where}${client ? ` from ${client}` : ''}`
  const [was, will] = [before, after].map((answer) => {
    if (whoAnswers(before) !== whoAnswers(after) && changesHands(before, after)) {
      return whoAnswers(answer)
    }
    const which =
      changesHands(before, after) && answer === after ? 'another vhost of that name, ' : ''
    return which + describeResponse(answer)
  })
  const message = `${subject}: was ${was}, will be ${will}`
  return {
    ip,
    port,
    host,
    path: target,
    before,
    after,
    sideEffect,
    message,
    ...(client && { client }),
  }
}

function changesHands(before: Answer, after: Answer): boolean {
  return before.listening !== after.listening || before.vhost?.id !== after.vhost?.id
}
