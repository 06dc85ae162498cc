import { findNode, type Node } from '../node.ts'
import type { Reading } from '../read/reading.ts'

const TAKES_PATH = /^(?:DocumentRoot|Auth(?:User|Group)File|TypesConfig|SSL\w*(?:File|Path))$/i

/** Spells out the root that Apache had built in, if a relative path depends on it. */
export function withServerRoot(nodes: Node[], { files, serverRoot, remarks }: Reading): Node[] {
  const { disk } = files
  if (!disk || serverRoot !== null) return nodes
  const relative = findNode(
    nodes,
    ({ name, args: [path = '/'] }) =>
      TAKES_PATH.test(name) && !path.startsWith('/') && disk.exists(path, disk.root),
  )
  if (!relative) return nodes
  const message = `${relative.name} ${relative.args[0]} is relative, so ServerRoot ${disk.root} was added.`
  remarks.push({ kind: 'translated', directive: 'ServerRoot', message, at: null, vhostId: null })
  return [{ name: 'ServerRoot', args: [disk.root], at: null }, ...nodes]
}
