import { parsePort } from '../../model/address.ts'
import { isNamed } from '../../model/directive.ts'
import { commentedOut, invalid, type Node } from '../node.ts'
import type { Remark } from '../remark.ts'

const isPort = (node: Node) => node.name === 'Port'
const isBindAddress = (node: Node) => isNamed(node, 'BindAddress')

/** Takes `Port` and `BindAddress` out of a 1.3 config, and adds the `Listen` that they implied. */
export function absorbPorts(all: readonly Node[], remarks: Remark[]) {
  const portNode = all.findLast(isPort)
  const port = portNode ? parsePort(portNode.args.join(' ')) : 80
  if (port === null) throw invalid(portNode ?? { at: null }, 'Port takes a number from 1 to 65535.')
  const bindNode = all.findLast(isBindAddress)
  const listens = all.some(({ name }) => name === 'Listen')
  const address = `${bindNode?.args[0] ?? '*'}:${port}`
  const listen: Node = { name: 'Listen', args: [address], at: (portNode ?? bindNode)?.at ?? null }
  const say = ({ name, at }: Node, vhostId: string | null, message: string) =>
    remarks.push({ kind: 'translated', directive: name, at, vhostId, message })

  if (!listens) say(listen, null, `With no Listen, the server listens on Port: ${address}.`)
  if (portNode) say(portNode, null, `Each address with no port was given port ${port}.`)
  if (bindNode && listens) say(bindNode, null, 'Listen replaces it, as it did in Apache 1.3.')
  const nodes = all.flatMap((node): Node | Node[] => {
    if (node === portNode && !listens) return listen
    if (isPort(node) || isBindAddress(node)) return []
    if (node.vhostId === undefined) return node
    const children = node.children?.map((child) => {
      if (!isPort(child)) return child
      say(child, node.vhostId ?? null, 'Apache 2.4 has no Port, so it is kept as a comment.')
      return commentedOut(child)
    })
    return { ...node, children: children ?? [] }
  })
  return { port, nodes: listens || portNode ? nodes : [listen, ...nodes] }
}
