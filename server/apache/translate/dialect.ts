import { findNode, type Node } from '../node.ts'
import type { Dialect } from '../read/reading.ts'

const ONLY_1_3 =
  /^(?:Port|BindAddress|ServerType|AddModule|ClearModuleList|ResourceConfig|AccessConfig)$/i

export const REMOVED_IN_2_4 =
  /^(?:RewriteLog|RewriteLogLevel|RewriteLock|LockFile|AcceptMutex|SSLMutex|Authz\w+Authoritative|AuthDefaultAuthoritative)$/i

export const MODULES_BEFORE_2_4 = /^(?:auth[nz]_default|authn_alias|disk_cache|mem_cache)_module$/

export function isOldProxySection({ name, args, children }: Node): boolean {
  return children !== undefined && name === 'Directory' && /^proxy:/i.test(args[0] ?? '')
}

const shows13 = (node: Node) => ONLY_1_3.test(node.name) || isOldProxySection(node)

const shows22 = ({ name, args }: Node) =>
  REMOVED_IN_2_4.test(name) || (name === 'LoadModule' && MODULES_BEFORE_2_4.test(args[0] ?? ''))

const shows24 = ({ name, args }: Node) =>
  /^(?:If|Require(?:All|Any|None)|Mutex|Define|Protocols)$/i.test(name) ||
  (name === 'Require' && /^(?:all|ip|host|local|env|method|expr|not)$/.test(args[0] ?? ''))

/**
 * Picks an old dialect only for a directive that Apache 2.4 refuses. `Order` and `NameVirtualHost`
 * prove nothing, since 2.4 configs often still carry them.
 */
export function detectDialect(nodes: readonly Node[]): { dialect: Dialect; reason: string } {
  const oldest = findNode(nodes, shows13)
  if (oldest) return { dialect: '1.3', reason: `${cite(oldest)} exists only in Apache 1.3.` }
  const modern = findNode(nodes, shows24)
  if (modern) return { dialect: '2.4', reason: `${cite(modern)} needs Apache 2.4.` }
  const old = findNode(nodes, shows22)
  if (old) return { dialect: '2.2', reason: `${cite(old)} was removed after Apache 2.2.` }
  return { dialect: '2.4', reason: 'Nothing in it belongs to an older Apache alone.' }
}

function cite({ name, args, at }: Node): string {
  const what = /^(?:Require|LoadModule|Directory)$/.test(name) ? `${name} ${args[0]}` : name
  return at ? `${what} (${at.file === null ? '' : `${at.file}, `}line ${at.line})` : what
}
