import { parseVhostAddress } from '../../model/address.ts'
import type { Vhost } from '../../model/config.ts'
import { COMMENT, type Directive } from '../../model/directive.ts'
import type { Edit } from '../../model/edit.ts'
import { parseServerName } from '../../model/host-name.ts'
import { splitOf } from '../../model/http-side.ts'
import { readHttps, withHttps } from '../../model/https-switch.ts'
import type { Merge } from '../../model/https.ts'
import { vhostLabel } from '../../model/label.ts'
import { answerFor } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { printLines } from '../../syntax/print.ts'
import { RequestFinder } from '../reach/request-finder.ts'
import { quoted } from '../tree.ts'
import type { Surroundings } from '../surroundings.ts'
import { parseWebUrl } from '../url.ts'
import { vhostRef } from '../answers.ts'

const nameOf = ({ serverName }: Vhost) => serverName && parseServerName(serverName).name
const portsOf = ({ addresses }: Vhost) =>
  new Set(addresses.map((one) => parseVhostAddress(one)?.port))

/** The vhost with the same name, on the same IP, whose TLS is the other way round. */
function twinOf(table: RoutingTable, vhost: Vhost, name: string): Vhost | undefined {
  const ips = vhost.addresses.map((address) => parseVhostAddress(address)?.ip)
  const ports = new Set(table.listeners.map(({ address }) => address.replace(/^.*:/, '')))
  return vhost.addresses
    .flatMap((own) => [...ports].map((port) => own.replace(/[^:]*$/, port)))
    .flatMap((address) => table.group(address)?.near(name) ?? [])
    .find(
      (other) =>
        nameOf(other) === name &&
        !splitOf(other) &&
        !readHttps(other) !== !readHttps(vhost) &&
        other.addresses.every((address) => ips.includes(parseVhostAddress(address)?.ip)),
    )
}

/** The port that the plain vhost redirects its front page to by HTTPS, if it does. */
async function redirectPort(table: RoutingTable, plain: Vhost, around: Surroundings) {
  const request = new RequestFinder(table, around).requestTo(plain)
  const answer = request && (await answerFor(table, { ...request, target: '/' }, around))
  const url = parseWebUrl(answer?.location ?? '')
  return url?.scheme === 'https' ? url.port : null
}

function dropped(plain: Vhost, secure: Vhost): string[] {
  const text = (directive: Directive) =>
    printLines([directive])
      .filter((line) => !/^\s*#/.test(line))
      .join('\n')
  const shared = new Set(secure.directives.map(text))
  const own = plain.directives.filter((one) => one.name !== COMMENT && !shared.has(text(one)))
  const hasOwnRoot = plain.documentRoot !== null && plain.documentRoot !== secure.documentRoot
  return [...(hasOwnRoot ? [`"DocumentRoot ${plain.documentRoot}"`] : []), ...own.map(quoted)]
}

/** The plan that makes one site of a vhost and its twin on the other scheme, if it has one. */
export async function planMerge(
  table: RoutingTable,
  vhost: Vhost,
  around: Surroundings,
): Promise<Merge | null> {
  const name = nameOf(vhost)
  const twin = name && vhost.enabled && !splitOf(vhost) ? twinOf(table, vhost, name) : undefined
  if (!name || !twin) return null
  const [secure, plain] = readHttps(vhost) ? [vhost, twin] : [twin, vhost]
  const https = readHttps(secure)
  const ports = portsOf(secure)
  if (!https || ports.size > 1 || !ports.has(https.port) || portsOf(plain).has(https.port))
    return null

  const to = await redirectPort(table, plain, around)
  const both = {
    serverName: secure.serverName,
    addresses: [...plain.addresses, ...secure.addresses],
    directives: [...secure.directives, { name: 'HTTPSPort', args: [String(https.port)] }],
  }
  const patch = {
    ...withHttps(both, {
      ...https,
      redirect: to !== null,
      publicPort: to === https.port ? null : to,
    }),
    serverAliases: [...new Set([...secure.serverAliases, ...plain.serverAliases])],
    tags: [...new Set([...secure.tags, ...plain.tags])],
    note: secure.note || plain.note,
  }
  const edits: Edit[] = [{ kind: 'update', id: secure.id, patch }]
  // The site stays the primary of its plain address, if it was.
  const isPrimary = plain.addresses.some((address) => table.group(address)?.primary === plain)
  if (isPrimary && plain.position < secure.position)
    edits.push({ kind: 'move', id: secure.id, before: plain.id })
  return {
    summary: `Merge the HTTP and HTTPS vhosts of ${vhostLabel(secure)}`,
    edits: [...edits, { kind: 'delete', id: plain.id }],
    folders: [],
    pages: [],
    requests: [],
    twin: vhostRef(twin),
    keptId: secure.id,
    dropped: dropped(plain, secure),
  }
}
