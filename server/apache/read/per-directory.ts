import { findDirective } from '../../directives/catalog.ts'
import { findNode, type Node } from '../node.ts'

const MAKES_A_SERVER = /^(Listen|Port|BindAddress|VirtualHost|ServerName|DocumentRoot)$/i

/** Whether what was read is more likely a `.htaccess` file than a server's config. */
export function looksLikeHtaccess(nodes: readonly Node[]): boolean {
  if (findNode(nodes, ({ name }) => MAKES_A_SERVER.test(name))) return false
  const known = nodes.flatMap(({ name }) => findDirective(name) ?? [])
  // Its rules may all be for modules that Hostyard lacks.
  return known.length === 0 || known.some(({ contexts }) => contexts.includes('htaccess'))
}
