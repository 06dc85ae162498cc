import { prefixCovers } from '../directives/url.ts'
import { addressesByRank, formatAddress } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import { parseServerName, wildcardMatches } from '../model/host-name.ts'
import { vhostLabel } from '../model/label.ts'
import type { Step } from '../model/preview.ts'
import type { Source } from '../model/source.ts'
import { inheritsName, type AddressGroup } from './address-group.ts'
import { chooseInGroup, type Choice } from './choose.ts'
import type { RoutingTable } from './table.ts'

interface Asked {
  host: string | null
  path: string
  mainName: string | null
}

/** How many losers of each kind get a step of their own. */
const MOST_LOSERS = 8

const count = (size: number) => (size === 1 ? '1 vhost' : `${size.toLocaleString('en')} vhosts`)

/** What in a vhost matches the request, if anything does. */
function claim(
  vhost: Vhost,
  { host, path, mainName }: Asked,
): { what: string; source: Source } | null {
  const at = (field: Source['field']): Source => ({ vhostId: vhost.id, field })
  if (host === null) {
    const covers = vhost.serverPath !== null && prefixCovers(vhost.serverPath, path)
    return covers ? { what: `its ServerPath ${vhost.serverPath}`, source: at('serverPath') } : null
  }
  if (vhost.serverName !== null && parseServerName(vhost.serverName).name === host) {
    return { what: 'its name', source: at('serverName') }
  }
  if (inheritsName(vhost) && host === mainName) {
    return { what: 'the name that it takes from the main server', source: at('serverName') }
  }
  const index = vhost.serverAliases.findIndex((alias) => wildcardMatches(alias.toLowerCase(), host))
  if (index < 0) return null
  return {
    what: `its alias ${vhost.serverAliases[index]}`,
    source: { ...at('serverAliases'), path: [index] },
  }
}

function mismatch(vhost: Vhost, { host, path }: Asked): Step {
  const names = [vhost.serverName ?? [], vhost.serverAliases].flat()
  const byPath =
    vhost.serverPath === null
      ? 'it has no ServerPath'
      : `its ServerPath ${vhost.serverPath} doesn't cover ${path}`
  const byName =
    names.length === 0
      ? 'it has no name'
      : `${host} isn't ${names.slice(0, 5).join(' or ')}${names.length > 5 ? ' or its other aliases' : ''}`
  return {
    phase: 'name',
    outcome: 'lost',
    text: `Not ${vhostLabel(vhost)}: ${host === null ? byPath : byName}.`,
    source: { vhostId: vhost.id, field: host === null ? 'serverPath' : 'serverName' },
  }
}

function addressSteps(table: RoutingTable, ip: string, port: number, asked: Asked): Step[] {
  const [best, ...weaker] = addressesByRank(ip, port).flatMap(
    (address) => table.group(address) ?? [],
  )
  if (!best) {
    const text = `No vhost has an address that covers ${formatAddress({ ip, port })}, so the main server answers.`
    return [{ phase: 'address', outcome: 'won', text, source: { vhostId: null } }]
  }
  const source = (vhost?: Vhost | null): Source => ({
    vhostId: vhost?.id ?? null,
    field: 'addresses',
  })
  const text = `The best address is ${best.address}, with ${count(best.size)}.`
  return [
    { phase: 'address', outcome: 'won', text, source: source(best.primary) },
    ...weaker.map((group): Step => {
      const { vhost, by } = chooseInGroup(group, asked.mainName, asked.host, asked.path)
      const stranded = by !== 'primary' && vhost && !vhost.addresses.includes(best.address)
      const loss = stranded
        ? ` So ${vhostLabel(vhost)} can't answer here, although it matches.`
        : ''
      const outranked = `${best.address} outranks ${group.address}, with ${count(group.size)}.`
      return { phase: 'address', outcome: 'lost', text: outranked + loss, source: source(vhost) }
    }),
  ]
}

function winnerStep(group: AddressGroup, winner: Vhost, by: Choice['by'], asked: Asked): Step {
  const label = vhostLabel(winner)
  const matched = claim(winner, asked)
  const subject = asked.host ?? asked.path
  let text = `${label} answers: ${matched?.what} matches ${subject}.`
  if (by === 'address-name') text = `${label} answers: its address was written as ${subject}.`
  else if (by === 'primary' && group.size === 1) {
    text = `${label} answers: it is the only vhost on ${group.address}, so it takes every name.`
  } else if (by === 'primary') {
    text = `Nothing matches ${subject}, so ${label} answers: it is the primary, the first on ${group.address}.`
  }
  return {
    phase: 'name',
    outcome: 'won',
    text,
    source: matched?.source ?? { vhostId: winner.id, field: 'addresses' },
  }
}

function nameSteps(group: AddressGroup, asked: Asked): Step[] {
  const { vhost: winner, by } = chooseInGroup(group, asked.mainName, asked.host, asked.path)
  if (!winner) return []
  const members = group.size > 1 ? group.members() : []
  const others = members.filter((vhost) => vhost !== winner || by === 'primary')
  const unmatched = others.filter((vhost) => !claim(vhost, asked))
  const shadowed = others.filter((vhost) => claim(vhost, asked))
  const steps = unmatched.slice(0, MOST_LOSERS).map((vhost) => mismatch(vhost, asked))
  if (unmatched.length > MOST_LOSERS) {
    const text = `Nor any of the other ${count(unmatched.length - MOST_LOSERS)} that don't match.`
    steps.push({ phase: 'name', outcome: 'lost', text })
  }
  steps.push(winnerStep(group, winner, by, asked))
  for (const vhost of shadowed.slice(0, MOST_LOSERS)) {
    const { what, source } = claim(vhost, asked) ?? {}
    const text = `Not ${vhostLabel(vhost)}: ${what} matches too, but ${vhostLabel(winner)} stands earlier.`
    steps.push({ phase: 'name', outcome: 'lost', text, source })
  }
  return steps
}

/** Puts into words the choice that `chooseVhost` makes, and why each other vhost lost. */
export function explainChoice(
  table: RoutingTable,
  ip: string,
  port: number,
  host: string | null,
  path: string,
): Step[] {
  const asked = { host, path, mainName: table.mainName }
  const group = table.groupFor(ip, port)
  const steps = addressSteps(table, ip, port, asked)
  if (group && host === null) {
    steps.push({
      phase: 'name',
      outcome: 'note',
      text: 'The request names no host, so ServerPath decides.',
    })
  }
  return group ? [...steps, ...nameSteps(group, asked)] : steps
}
