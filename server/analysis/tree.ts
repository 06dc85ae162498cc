import { resolve } from 'node:path'
import { activeDirectives, lastNamed } from '../directives/read.ts'
import type { MainServer } from '../model/config.ts'
import { isNamed, replaceAt, type Directive } from '../model/directive.ts'

export function line(name: string, ...args: string[]): Directive {
  return { name, args }
}

export function section(name: string, argument: string, ...children: Directive[]): Directive {
  return { name, args: [argument], children }
}

export function grantOf(folder: string): Directive {
  return section('Directory', folder, line('Require', 'all', 'granted'))
}

/** Whether a directive of one of these names stands anywhere in a tree. */
export function holds(directives: readonly Directive[], ...names: string[]): boolean {
  return directives.some(
    (one) =>
      isNamed(one, ...names) || (one.children !== undefined && holds(one.children, ...names)),
  )
}

/** A directive in a sentence. */
export function quoted({ name, args, children }: Directive): string {
  const text = [name, ...args].join(' ')
  return children ? `<${text}>` : `"${text}"`
}

/** A server's own or inherited document root, as an absolute path. */
export function documentRootOf(server: MainServer, main: MainServer): string | null {
  const root = server.documentRoot ?? main.documentRoot
  if (root === null) return null
  if (root.startsWith('/')) return resolve(root)
  return resolve(lastNamed(main.directives, 'ServerRoot')?.directive.args[0] ?? '/', root)
}

export const ACCESS_RULES = [
  'Require',
  'RequireAll',
  'RequireAny',
  'RequireNone',
  'Order',
  'Allow',
  'Deny',
  'Satisfy',
]

export function lastSection(directives: Directive[], [name, argument]: [string, string]) {
  return activeDirectives(directives).findLast(
    ({ directive }) =>
      isNamed(directive, name) && directive.args[0]?.replace(/(.)\/$/, '$1') === argument,
  )
}

/** A tree in which the last such section, or a new one, has `added` in place of the `dropped` names. */
export function withSection(
  directives: Directive[],
  [name, argument]: [string, string],
  dropped: string[],
  added: Directive[],
): Directive[] {
  const existing = lastSection(directives, [name, argument])
  if (!existing) return [...directives, section(name, argument, ...added)]
  return replaceAt(directives, existing.path, (old) => {
    const kept = (old.children ?? []).filter((child) => !isNamed(child, ...dropped))
    return [{ ...old, children: [...kept, ...added] }]
  })
}
