import { isDeepStrictEqual } from 'node:util'
import type { Environment } from '../directives/environment.ts'
import { splitQuery } from '../directives/url.ts'
import { formatAddress } from '../model/address.ts'
import type { ConfigChange, Vhost } from '../model/config.ts'
import { parseHost, parseServerName } from '../model/host-name.ts'
import type { Pin, PinResult } from '../model/pin.ts'
import type { Answer, PreviewRequest } from '../model/preview.ts'
import { chooseVhost } from '../routing/choose.ts'
import { answerFor, toSiteRequest } from '../routing/preview.ts'
import { readRequestLine } from '../routing/arrival.ts'
import type { RoutingTable } from '../routing/table.ts'
import { sniOf } from '../routing/tls/preview-handshake.ts'
import { chooseHandshake, primaryAt, speaksTls } from '../routing/tls/handshake.ts'
import { namesKey } from '../routing/tls/key-guard.ts'
import { describeAnswer, describeRequest, sameResponse } from './answers.ts'
import { timeSlicer } from './budget.ts'
import { winningClaim } from './reach/claims.ts'
import { changedPorts, mainChanged, touchedBy } from './touched.ts'

/** Runs each pin on a table, which may come from a file whose vhosts have other ids. */
export async function checkPins(
  table: RoutingTable,
  pins: Pin[],
  environment: Environment,
): Promise<PinResult[]> {
  const results: PinResult[] = []
  const yieldIfDue = timeSlicer()
  for (const pin of pins) {
    await yieldIfDue()
    const actual = await answerFor(table, pin.request, environment)
    const holds = sameResponse(pin.answer, actual) && sameSite(table, pin, actual)
    const request = `${describeRequest(pin.request)} on ${formatAddress(pin.request)}`
    const message = holds
      ? `${request}: still ${describeAnswer(actual)}.`
      : `${request}: pinned as ${describeAnswer(pin.answer)}, but is ${describeAnswer(actual)}.`
    results.push({ pin, holds, actual, message })
  }
  return results
}

/** A pin that is broken already stops only a change that would alter its answer again. */
export async function brokenPins(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  pins: Pin[],
  environment: Environment,
): Promise<PinResult[]> {
  const { direct, byPrimary } = await pinsAffected(before, after, change, pins)
  const differs = ({ request }: Pin) =>
    !isDeepStrictEqual(takenFromPrimary(before, request), takenFromPrimary(after, request))
  const affected = new Set([...direct, ...byPrimary.filter(differs)])
  const results = await checkPins(
    after,
    pins.filter((pin) => affected.has(pin)),
    environment,
  )
  const failing = results.filter(({ holds }) => !holds)
  const earlier = await checkPins(
    before,
    failing.map(({ pin }) => pin),
    environment,
  )
  return failing.filter(({ pin, actual }, index) => {
    const was = earlier[index]
    if (!was || was.holds || !sameResponse(was.actual, actual)) return true
    return !sameSite(before, { ...pin, answer: actual }, was.actual)
  })
}

/**
 * The pins whose answer a change can alter, found without compiling anything. The engine reads of a
 * table only the main server, the listeners, the TLS keys that it names, the address's primary, and the
 * vhosts that the SNI name and the request choose. `byPrimary` has those that meet only a new primary.
 */
export async function pinsAffected(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  pins: Pin[],
): Promise<{ direct: Pin[]; byPrimary: Pin[] }> {
  const keysOf = (vhost?: Vhost) => vhost?.directives.filter((one) => namesKey([one])) ?? []
  const newKeys = touchedBy(before, after, change).some(
    ({ was, is }) => !isDeepStrictEqual(keysOf(was), keysOf(is)),
  )
  if (newKeys || mainChanged(before, after)) return { direct: pins, byPrimary: [] }
  const ports = changedPorts(before, after)
  const differs = (read: (table: RoutingTable) => unknown) => read(before) !== read(after)
  const affected = { direct: [] as Pin[], byPrimary: [] as Pin[] }
  const yieldIfDue = timeSlicer()
  for (const pin of pins) {
    const { ip, port } = pin.request
    const { host, target, refusal } = readRequestLine(toSiteRequest(pin.request, null))
    const sni = sniOf(pin.request)?.toLowerCase() ?? null
    const direct =
      // The primary's limits may let through what the usual ones refuse.
      refusal !== undefined ||
      ports.has(port) ||
      differs((table) => table.groupFor(ip, port)?.address) ||
      differs((table) =>
        chooseVhost(table, ip, port, host?.name ?? null, splitQuery(target).path),
      ) ||
      differs((table) => chooseVhost(table, ip, port, sni, ''))
    if (direct) affected.direct.push(pin)
    else if (differs((table) => table.groupFor(ip, port)?.primary)) affected.byPrimary.push(pin)
    await yieldIfDue()
  }
  return affected
}

/** What an address's primary decides for a request to another vhost. A symbol equals nothing. */
function takenFromPrimary(table: RoutingTable, request: PreviewRequest) {
  const primary = primaryAt(table, request)
  if (readRequestLine(toSiteRequest(request, null), primary.settings).refusal) return Symbol()
  if (!speaksTls(table, request)) return request.scheme === 'https' ? Symbol() : 'plain'
  const { server, used } = chooseHandshake(table, request, sniOf(request))
  return server === primary || request.scheme === 'http' ? Symbol() : used.versions
}

function sameSite(table: RoutingTable, { request, answer }: Pin, actual: Answer): boolean {
  if (!answer.vhost || !actual.vhost) return answer.vhost === actual.vhost
  if (answer.vhost.id === actual.vhost.id) return true
  if (table.vhost(answer.vhost.id)?.enabled) return false

  // The pinned id means nothing here, so the site is known by its name, or else by its content.
  const [was, is] = [nameOf(answer.vhost), nameOf(actual.vhost)]
  if (was === is) return true
  if ((actual.file ?? actual.location ?? actual.upstream) === null) return false
  const scope = { group: table.groupFor(request.ip, request.port), mainName: table.mainName }
  const host = parseHost(request.host ?? '')?.name
  const pinnedSiteRemains = was && scope.group?.near(was).some((one) => nameOf(one) === was)
  const lostItsName = host === was && !winningClaim(scope, host ?? '')
  return !pinnedSiteRemains && !lostItsName
}

function nameOf({ serverName }: { serverName: string | null }): string | null {
  return serverName === null ? null : parseServerName(serverName).name
}
