import type { Environment } from '../directives/environment.ts'
import { formatAddress } from '../model/address.ts'
import { parseHost, parseServerName } from '../model/host-name.ts'
import type { Pin, PinResult } from '../model/pin.ts'
import type { Answer } from '../model/preview.ts'
import { answerFor } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { describeAnswer, describeRequest, sameResponse } from './answers.ts'
import { winningClaim } from './reach/claims.ts'

/** Runs each pin on a table, which may come from a file whose vhosts have other ids. */
export async function checkPins(
  table: RoutingTable,
  pins: Pin[],
  environment: Environment,
): Promise<PinResult[]> {
  const results: PinResult[] = []
  for (const pin of pins) {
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

function sameSite(table: RoutingTable, { request, answer }: Pin, actual: Answer): boolean {
  if (!answer.vhost || !actual.vhost) return answer.vhost === actual.vhost
  if (answer.vhost.id === actual.vhost.id) return true
  if (table.vhost(answer.vhost.id)?.enabled) return false

  // The pinned id means nothing here, so the site is known by its name, or else by its content.
  const [was, is] = [nameOf(answer.vhost), nameOf(actual.vhost)]
  if (was === is) return true
  if ((actual.file ?? actual.location ?? actual.upstream) === null) return false
  const contest = { group: table.groupFor(request.ip, request.port), mainName: table.mainName }
  const host = parseHost(request.host ?? '')?.name
  const pinnedSiteRemains = was && contest.group?.near(was).some((one) => nameOf(one) === was)
  const lostItsName = host === was && !winningClaim(contest, host ?? '')
  return !pinnedSiteRemains && !lostItsName
}

function nameOf({ serverName }: { serverName: string | null }): string | null {
  return serverName === null ? null : parseServerName(serverName).name
}
