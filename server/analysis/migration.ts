import { canonicalIp, formatAddress, parseVhostAddress, splitHostPort } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import type { Edit } from '../model/edit.ts'
import { vhostLabel } from '../model/label.ts'
import type { Migration, MigrationInput } from '../model/migration.ts'
import { answerFor } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { InputError } from './input-error.ts'
import { listenerEdits } from './listener-edits.ts'
import { claimsOf, isRealName } from './reach/claims.ts'
import { addressParts } from './reach/endpoints.ts'
import { plainName } from './reach/sample-name.ts'
import { requestAt, Survey } from './reach/survey.ts'
import { isLocalIp, type Surroundings } from './surroundings.ts'
import { curlCommand } from './trace/curl.ts'
import { schemeOf } from './trace/url.ts'
import { vhostRef } from './vhost-ref.ts'

/** Where a vhost's move to its own IP stands, and the edits that take it on. Throws InputError. */
export async function planMigration(
  table: RoutingTable,
  input: MigrationInput,
  around: Surroundings,
): Promise<Migration> {
  const { from } = input
  const vhost = table.vhost(input.vhostId)
  if (!vhost) throw new InputError('vhostId', 'No vhost has this id.')
  const to = newAddress(input)
  const [hasOld, hasNew] = [vhost.addresses.includes(from), vhost.addresses.includes(to)]
  if (!hasOld && !hasNew) {
    throw new InputError(
      'from',
      `${vhostLabel(vhost)} isn't on ${from}, but on ${vhost.addresses.join(' and ')}.`,
    )
  }

  const survey = new Survey(table, around)
  const patterns = claimsOf(vhost, survey.contest(from))
    .filter(isRealName)
    .map(({ pattern }) => pattern)
  const host = patterns.map(plainName)[0] ?? null
  const checks = [from, to].map(async (address) => {
    const request = requestAt(survey.nominalEndpoint(address), host)
    const answer = await answerFor(table, request, around)
    const curl = curlCommand(request, schemeOf(table, request))
    return { address, request, answer, reachesVhost: answer.vhost?.id === vhost.id, curl }
  })

  const { ip } = addressParts(to)
  const { id, addresses, addressNames } = vhost
  const add: Edit[] = hasNew
    ? []
    : [{ kind: 'update', id, patch: { addresses: [...addresses, to] } }]
  const retired = {
    addresses: addresses.filter((address) => address !== from),
    addressNames: addressNames.filter(({ address }) => address !== from),
  }
  return {
    vhost: vhostRef(vhost),
    from,
    to,
    stage: hasOld ? (hasNew ? 'both' : 'old-only') : 'new-only',
    addEdits: [...listenerEdits(table, [to]), ...add],
    checks: await Promise.all(checks),
    dns: [...new Set(patterns)]
      .filter((name) => /^(\*\.)?[^*?]+$/.test(name) && canonicalIp(name) === null)
      .map((name) => ({ name, type: ip.includes(':') ? 'AAAA' : 'A', value: ip })),
    retireEdits: hasOld && hasNew ? [{ kind: 'update', id, patch: retired }] : [],
    warnings: warningsFor(survey, vhost, from, to),
  }
}

function newAddress({ from, to }: MigrationInput): string {
  const text = to.trim()
  const parsed = parseVhostAddress(text)
  if (!parsed || parsed.ip === '*')
    throw new InputError('to', 'Must be one IP address, such as 192.0.2.1.')
  const port = splitHostPort(text).port === null ? addressParts(from).port : parsed.port
  const address = formatAddress({ ip: parsed.ip, port })
  if (address === from) throw new InputError('to', `Must differ from the old address, ${from}.`)
  return address
}

function warningsFor(survey: Survey, vhost: Vhost, from: string, to: string): string[] {
  const { table, around } = survey
  const { ip, port } = survey.nominalEndpoint(to)
  const warnings: string[] = []
  if (!vhost.enabled)
    warnings.push(`${vhostLabel(vhost)} is disabled, so it answers on neither address.`)
  if (!isLocalIp(ip, around.localIps))
    warnings.push(`No interface of this machine has ${ip} yet. Add it first.`)

  const present = table.groupFor(ip, port)
  const other = present?.members().find((member) => member !== vhost)
  if (present && other && (present.address === to || table.socketFor(ip, port))) {
    warnings.push(
      present.address === to
        ? `${vhostLabel(other)} is on ${to} too, so the two will share it by name.`
        : `${to} outranks ${present.address}, so ${vhostLabel(other)} and any others there will no longer be reached through ${ip}.`,
    )
  }
  const [first, second] = table.group(from)?.members() ?? []
  if (first === vhost && second) {
    warnings.push(
      `Once ${from} is retired, ${vhostLabel(second)} becomes its primary, and gets the unknown names.`,
    )
  }
  return warnings
}
