import { canonicalIp, formatAddress, parseVhostAddress, splitHostPort } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import type { Edit } from '../model/edit.ts'
import { parseServerName } from '../model/host-name.ts'
import { splitOf } from '../model/http-side.ts'
import { readHttps } from '../model/https-switch.ts'
import { vhostLabel } from '../model/label.ts'
import type { Migration, MigrationInput } from '../model/migration.ts'
import { answerFor } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { InputError } from './input.ts'
import { listenerEdits } from './edits.ts'
import { claimsOf, isRealName } from './reach/claims.ts'
import { addressParts } from './reach/endpoints.ts'
import { plainName } from './reach/sample-name.ts'
import { requestAt, RequestFinder } from './reach/request-finder.ts'
import { isLocalIp, type Surroundings } from './surroundings.ts'
import { curlCommand } from './trace/curl.ts'
import { schemeOf } from './url.ts'
import { vhostRef } from './answers.ts'

/** One address of a vhost, and the one that takes its place. */
interface Move {
  vhost: Vhost
  from: string
  to: string
}

const hasOld = ({ vhost, from }: Move) => vhost.addresses.includes(from)
const hasNew = ({ vhost, to }: Move) => vhost.addresses.includes(to)

/** Where a site's move to its own IP stands, and the edits that take it on. Throws InputError. */
export async function planMigration(
  table: RoutingTable,
  input: MigrationInput,
  around: Surroundings,
): Promise<Migration> {
  const { from } = input
  const vhost = table.vhost(input.vhostId)
  if (!vhost) throw new InputError('vhostId', 'No vhost has this id.')
  const to = newAddress(vhost, input)
  const asked = { vhost, from, to }
  if (!hasOld(asked) && !hasNew(asked)) {
    throw new InputError(
      'from',
      `${vhostLabel(vhost)} isn't on ${from}, but on ${vhost.addresses.join(' and ')}.`,
    )
  }
  const moves = [asked, ...otherMoves(table, asked)]
  const vhosts = [...new Set(moves.map((move) => move.vhost))]

  const finder = new RequestFinder(table, around)
  const namesOf = (one: Vhost) =>
    claimsOf(one, finder.scope(from))
      .filter(isRealName)
      .map(({ pattern }) => pattern)
  const checks = moves.flatMap((move) =>
    [move.from, move.to].map(async (address) => {
      const host = namesOf(move.vhost).map(plainName)[0] ?? null
      const request = requestAt(finder.nominalEndpoint(address), host)
      const answer = await answerFor(table, request, around)
      const curl = curlCommand(request, schemeOf(table, request))
      return { address, request, answer, reachesVhost: answer.vhost?.id === move.vhost.id, curl }
    }),
  )

  const stage = !moves.every(hasNew) ? 'old-only' : moves.some(hasOld) ? 'both' : 'new-only'
  const add = vhosts.flatMap((one): Edit[] => {
    const added = moves.filter((move) => move.vhost === one && !hasNew(move)).map(({ to }) => to)
    const patch = { addresses: [...one.addresses, ...added] }
    return added.length > 0 ? [{ kind: 'update', id: one.id, patch }] : []
  })
  const retire = vhosts.flatMap((one): Edit[] => {
    const old = moves.filter((move) => move.vhost === one && hasOld(move)).map(({ from }) => from)
    const patch = {
      addresses: one.addresses.filter((address) => !old.includes(address)),
      addressNames: one.addressNames.filter(({ address }) => !old.includes(address ?? '')),
    }
    return old.length > 0 ? [{ kind: 'update', id: one.id, patch }] : []
  })
  const { ip } = addressParts(to)
  return {
    vhost: vhostRef(vhost),
    from,
    to,
    moves: moves.map((move) => ({ ...move, vhost: vhostRef(move.vhost) })),
    stage,
    addEdits: [
      ...listenerEdits(
        table,
        moves.map(({ to }) => to),
      ),
      ...add,
    ],
    checks: await Promise.all(checks),
    dns: [...new Set(vhosts.flatMap(namesOf))]
      .filter((name) => /^(\*\.)?[^*?]+$/.test(name) && canonicalIp(name) === null)
      .map((name) => ({ name, type: ip.includes(':') ? 'AAAA' : 'A', value: ip })),
    retireEdits: stage === 'both' ? retire : [],
    warnings: [...new Set(moves.flatMap((move) => warningsFor(finder, move)))],
  }
}

function isSecure(vhost: Vhost, address: string): boolean {
  const https = readHttps(vhost)
  return https !== null && (splitOf(vhost) === null || addressParts(address).port === https.port)
}

function newAddress(vhost: Vhost, { from, to }: MigrationInput): string {
  const text = to.trim()
  const parsed = parseVhostAddress(text)
  if (!parsed || parsed.ip === '*')
    throw new InputError('to', 'Must be one IP address, such as 192.0.2.1.')
  const port = splitHostPort(text).port === null ? addressParts(from).port : parsed.port
  const address = formatAddress({ ip: parsed.ip, port })
  if (address === from) throw new InputError('to', `Must differ from the old address, ${from}.`)
  if (isSecure(vhost, address) !== isSecure(vhost, from)) {
    const [secure, plain] = isSecure(vhost, from) ? [from, address] : [address, from]
    throw new InputError(
      'to',
      `The site speaks HTTPS on ${secure} and HTTP on ${plain}. Give the new IP with no port.`,
    )
  }
  return address
}

/** The vhosts of the same name on other ports, such as the HTTPS twin of one that redirects. */
function twinsOf(table: RoutingTable, vhost: Vhost): Vhost[] {
  const nameOf = ({ serverName }: Vhost) => serverName && parseServerName(serverName).name
  const name = nameOf(vhost)
  if (!name) return []
  const ports = vhost.addresses.map((address) => addressParts(address).port)
  const near = table.addresses().flatMap((address) => table.group(address)?.near(name) ?? [])
  return [...new Set(near)].filter(
    (one) =>
      nameOf(one) === name &&
      !one.addresses.some((address) => ports.includes(addressParts(address).port)),
  )
}

/** DNS moves a name on every port at once, so the site's other ports on the old IP move too. */
function otherMoves(table: RoutingTable, asked: Move): Move[] {
  const [old, next] = [addressParts(asked.from), addressParts(asked.to)]
  if (old.ip === next.ip) return []
  const all = [asked.vhost, ...twinsOf(table, asked.vhost)].flatMap((vhost) =>
    vhost.addresses.map((address) => ({
      vhost,
      ...addressParts(address),
      secure: isSecure(vhost, address),
    })),
  )
  const onOld = all.filter(({ ip }) => ip === old.ip)
  // Where HTTP and HTTPS stand on different IPs, as on `*:80` and `192.0.2.1:443`, both move.
  const lacking = hasOld(asked)
    ? all.find(({ ip, secure }) => ip !== next.ip && onOld.every((one) => one.secure !== secure))
    : undefined
  const arrived = all.filter(({ ip }) => ip === next.ip).map((one) => ({ ...one, ip: old.ip }))
  const ports = new Set([old.port, next.port])
  return [...onOld, ...(lacking ? [lacking] : []), ...arrived].flatMap(({ vhost, ip, port }) => {
    if (ports.has(port)) return []
    ports.add(port)
    return [{ vhost, from: formatAddress({ ip, port }), to: formatAddress({ ip: next.ip, port }) }]
  })
}

function warningsFor(finder: RequestFinder, { vhost, from, to }: Move): string[] {
  const { table, around } = finder
  const { ip, port } = finder.nominalEndpoint(to)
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
