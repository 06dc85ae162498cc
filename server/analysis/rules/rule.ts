import { moduleTestHolds } from '../../directives/modules.ts'
import { isNamed, type Directive } from '../../model/directive.ts'

/** A directive that maps URL paths to something, read as text for labels and probes. */
export interface Rule {
  family: 'alias' | 'redirect' | 'proxy' | 'rewrite'
  /** A prefix or, with `isPattern`, a pattern. */
  path: string
  isPattern: boolean
  /** Empty for a `Redirect` that only gives a status. */
  target: string
  /** Where the path stands among the arguments. The target follows it. */
  pathIndex: number
}

/** A directive, with the indexes that lead to it. */
export interface Placed {
  directive: Directive
  path: number[]
}

const FAMILIES: [RegExp, Rule['family']][] = [
  [/^(script)?alias(match)?$/i, 'alias'],
  [/^redirect(match|permanent|temp)?$/i, 'redirect'],
  [/^proxypass(match)?$/i, 'proxy'],
  [/^rewriterule$/i, 'rewrite'],
]
const STATUS = /^(\d+|permanent|temp|seeother|gone)$/i

export function readRule({ name, args }: Directive): Rule | null {
  const family = FAMILIES.find(([names]) => names.test(name))?.[1]
  if (!family) return null
  const pathIndex = family === 'redirect' && STATUS.test(args[0] ?? '') ? 1 : 0
  const [path, target = ''] = args.slice(pathIndex)
  const isPattern = family === 'rewrite' || /match$/i.test(name)
  if (path === undefined || (!isPattern && !path.startsWith('/'))) return null
  return { family, path, isPattern, target, pathIndex }
}

/** The directives of one level, with those of the `<IfModule>` and `<IfDefine>` sections that hold. */
export function activeDirectives(
  directives: readonly Directive[],
  parent: number[] = [],
): Placed[] {
  return directives.flatMap((directive, index) => {
    const path = [...parent, index]
    if (!isNamed(directive, 'IfModule', 'IfDefine')) return [{ directive, path }]
    const [test = ''] = directive.args
    const holds = isNamed(directive, 'IfModule') ? moduleTestHolds(test) : test.startsWith('!')
    return holds ? activeDirectives(directive.children ?? [], path) : []
  })
}

/** The last directive of these names at one level, which is the one that counts. */
export function lastNamed(
  directives: readonly Directive[],
  ...names: string[]
): Placed | undefined {
  return activeDirectives(directives).findLast(({ directive }) => isNamed(directive, ...names))
}

/** The state of an `On` or `Off` directive, or undefined if it is absent. */
export function flagOf(directives: readonly Directive[], name: string): boolean | undefined {
  const word = lastNamed(directives, name)?.directive.args[0]
  return word === undefined ? undefined : word.toLowerCase() === 'on'
}
