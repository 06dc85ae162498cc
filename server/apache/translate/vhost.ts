import type { Address } from '../../model/address.ts'
import { vhostFieldsSchema, type Vhost } from '../../model/config.ts'
import { splitOf } from '../../model/http-side.ts'
import type { TextPosition } from '../../model/source.ts'
import { directiveLine } from '../../syntax/print.ts'
import { ADDRESS_NAME, ADDRESSES, NOTE, TAGS } from '../markers.ts'
import { inertNode, invalid, type Node } from '../node.ts'
import type { Remark } from '../remark.ts'
import { readAddress, type ResolvedNames } from './addresses.ts'
import { checked, extract, joinComments, readServer, type Origins } from './fields.ts'

export interface DraftVhost {
  vhost: Vhost
  at: TextPosition | null
  origins: Origins
}

interface VhostSurroundings {
  id: string
  position: number
  /** The port of an address that has none. */
  portFor(address: string): Address['port']
  resolved: ResolvedNames
  remarks: Remark[]
}

const { shape } = vhostFieldsSchema
const FIELDS = ['ServerName', 'ServerPath', 'DocumentRoot'] as const

export function readVhost(node: Node, around: VhostSurroundings): DraftVhost {
  const { id, position, remarks } = around
  const children = node.children ?? []
  const isMarker = ({ name }: Node) => [TAGS, NOTE, ADDRESS_NAME, ADDRESSES].includes(name)
  const markers = children.filter(isMarker)
  const { taken: aliases, rest } = extract(
    children.filter((child) => !isMarker(child)),
    (child) => child.name === 'ServerAlias' && !child.children,
  )
  const { values, comments, directives, origins } = readServer(rest, FIELDS, id, remarks)
  const { addresses, addressNames, complete, comment } = readAddresses(node, around)
  const vhost: Vhost = {
    id,
    position,
    enabled: complete && !node.off,
    addresses,
    addressNames,
    ...values,
    serverAliases: aliases.flatMap((one) => checked(shape.serverAliases, one.args, one)),
    directives,
    comments,
    tags: [],
    note: '',
  }
  for (const marker of markers) applyMarker(vhost, marker)
  const aliasComment = joinComments(aliases)
  if (aliasComment !== undefined) comments.serverAliases = aliasComment
  if (comment !== undefined) comments.addresses = comment
  origins.fields.addresses = [node.at]
  origins.fields.serverAliases = aliases.flatMap(({ args, at }) => args.map(() => at))
  return { vhost, at: node.at, origins }
}

function readAddresses(node: Node, { id, portFor, resolved, remarks }: VhostSurroundings) {
  if (node.args.length === 0) throw invalid(node, '<VirtualHost> needs an address, such as *:80.')
  const read = node.args.map((text) => readAddress(text, portFor(text), resolved, node))
  const usable = read.flatMap(({ addresses }) => addresses)
  const complete = read.every(({ addresses }) => addresses.length > 0)
  const addressNames = read.flatMap(({ name, addresses }): Vhost['addressNames'] => {
    if (name === null) return []
    return (addresses.length > 0 ? addresses : [null]).map((address) => ({ name, address }))
  })
  for (const [index, { name, addresses }] of read.entries()) {
    if (name === null && addresses.length > 0) continue
    const message =
      addresses.length > 0
        ? `${node.args[index]} was resolved to ${addresses.join(' and ')}.`
        : `${node.args[index]} ${name === null ? 'holds a variable with no value' : "doesn't resolve"}, so the vhost is imported disabled.`
    remarks.push({ kind: 'translated', directive: node.name, message, at: node.at, vhostId: id })
  }
  return {
    addresses: [...new Set(usable.length > 0 ? usable : read.map(({ port }) => `*:${port}`))],
    addressNames,
    complete,
    comment: complete ? node.comment : joinComments([node, asWritten(node)]),
  }
}

function asWritten({ name, args, at }: Node): Node {
  return inertNode([`Imported from <${directiveLine(name, args)}>`], at)
}

function applyMarker(vhost: Vhost, marker: Node): void {
  if (marker.name === TAGS)
    vhost.tags = [...vhost.tags, ...checked(shape.tags, marker.args, marker)]
  else if (marker.name === NOTE) vhost.note = checked(shape.note, marker.args.join(' '), marker)
  else if (marker.name === ADDRESSES) {
    // The marker gives the plain addresses and the order. Apache's own line gives the others.
    const listed = checked(shape.addresses, marker.args, marker)
    const plain = splitOf({ ...vhost, addresses: listed })?.plain ?? listed
    const kept = listed.filter((one) => plain.includes(one) || vhost.addresses.includes(one))
    vhost.addresses = [...new Set([...kept, ...vhost.addresses])]
  } else {
    const [name, address = null] = marker.args
    vhost.addressNames.push(...checked(shape.addressNames, [{ name, address }], marker))
  }
}
