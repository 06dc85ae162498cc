import { isNamed, type Directive } from '../model/directive.ts'
import { aliasPaths, aliasRule } from './alias/syntax.ts'
import { expressionPaths } from './expression/syntax.ts'
import { unbounded, type Place, type Reach, type Rule, type Serves } from './meaning.ts'
import { moduleTestHolds } from './modules.ts'
import { passRule, socketPaths } from './proxy/syntax.ts'
import { conditionPaths, matchesEveryPath, rewritePaths, rewriteRule } from './rewrite/syntax.ts'
import { fastCgiPaths, handlerPaths, proxiedUrl, readHandler } from './scripts/syntax.ts'
import { isGlob, isLocation, readSection } from './sections/syntax.ts'

// Asks the families what a tree of directives says, without compiling it. Analysis, the editors'
// confinement and the dashboard all read directives through here or a family's `syntax.ts`.

/** A directive, with the indexes that lead to it. */
export interface Placed {
  directive: Directive
  path: number[]
}

export interface PlacedRule extends Placed {
  /** With its section's path, where it has none of its own. */
  rule: Rule & { path: string }
  /** The nearest section around it, besides those such as `<IfModule>`. */
  section: Directive | null
  /** Whether that section gives its path. */
  coversSection: boolean
}

const isConditional = (directive: Directive) => isNamed(directive, 'IfModule', 'IfDefine')

/** The directives of one level, with those of the `<IfModule>` and `<IfDefine>` sections that hold. */
export function activeDirectives(
  directives: readonly Directive[],
  parent: number[] = [],
): Placed[] {
  return directives.flatMap((directive, index) => {
    const path = [...parent, index]
    if (!directive.children || !isConditional(directive)) return [{ directive, path }]
    const [test = ''] = directive.args
    const holds = isNamed(directive, 'IfModule') ? moduleTestHolds(test) : test.startsWith('!')
    return holds ? activeDirectives(directive.children, path) : []
  })
}

/** A tree as if every condition held, since one that is false here may hold later, or in Apache. */
export function withEveryBranch(directives: readonly Directive[]): Directive[] {
  return directives.flatMap((directive) => {
    if (!directive.children) return [directive]
    const children = withEveryBranch(directive.children)
    const conditional = isConditional(directive) || isNamed(directive, 'IfVersion', 'IfFile')
    return conditional ? children : [{ ...directive, children }]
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

function placedRule({ directive, path }: Placed, section: Directive | null): PlacedRule[] {
  const location = section && isLocation(section) ? readSection(section) : null
  const rule =
    aliasRule(directive) ?? passRule(directive, location !== null) ?? rewriteRule(directive)
  const from = rule?.path ?? location?.path
  if (!rule || from === undefined) return []
  const coversSection = rule.path === null
  const isPattern = rule.isPattern || (coversSection && (location?.regex === true || isGlob(from)))
  if (!isPattern && !from.startsWith('/')) return []
  return [{ directive, path, rule: { ...rule, path: from, isPattern }, section, coversSection }]
}

function rulesBelow(level: readonly Directive[], parent: number[], section: Directive | null) {
  return activeDirectives(level, parent).flatMap((one): PlacedRule[] => {
    const { children } = one.directive
    return children ? rulesBelow(children, one.path, one.directive) : placedRule(one, section)
  })
}

const knownRules = new WeakMap<readonly Directive[], readonly PlacedRule[]>()

/** Every rule in force in a tree, at any depth, in config order. */
export function rulesIn(directives: readonly Directive[]): readonly PlacedRule[] {
  const rules = knownRules.get(directives) ?? rulesBelow(directives, [], null)
  knownRules.set(directives, rules)
  return rules
}

/** The rules that map a server's URLs: those at its top, and those that cover a `<Location>`. */
export function serverRules(directives: readonly Directive[]): PlacedRule[] {
  return rulesIn(directives).filter(({ section, coversSection }) => !section || coversSection)
}

/** One thing that a server's own directives hand out. */
export interface Offer extends Serves {
  /** `/` for one that takes every path, however that is written. */
  path: string
  /** Whether `RewriteCond` lines stand before it. */
  conditional: boolean
  /** The indexes that lead to its directive. */
  at: number[]
}

// The order in which Apache's modules get to map a URL.
const RANKS = { denial: 0, rewrite: 1, proxy: 2, redirect: 3, alias: 4, rest: 5 }

/** What a server's rules hand out, in the order that they are tried. */
export function offersOf(directives: readonly Directive[]): Offer[] {
  const top = activeDirectives(directives)
  const rewrites = flagOf(directives, 'RewriteEngine')
  const guarded = new Set<Directive>()
  let waiting = false
  for (const { directive } of top) {
    if (isNamed(directive, 'RewriteCond')) waiting = true
    if (!isNamed(directive, 'RewriteRule')) continue
    if (waiting) guarded.add(directive)
    waiting = false
  }
  const rules = serverRules(directives)
  // Where some paths are kept from the proxy, the rules behind it still count.
  const exempts = rules.some(({ rule }) => rule.target === '!')
  const offers = rules.flatMap(({ directive, path: at, rule, coversSection }, index) => {
    if (!rule.serves || (rule.family === 'rewrite' && !rewrites)) return []
    const conditional = guarded.has(directive)
    const path = rule.isPattern && !conditional && matchesEveryPath(rule.path) ? '/' : rule.path
    if (rule.family === 'rewrite' && rule.serves.kind === 'page' && conditional) return []
    const last = exempts && rule.family === 'proxy' && path === '/'
    // A section's rule goes before its family's others, and a later section overrides an earlier.
    const order = coversSection ? -1 - index : index
    const offer = { ...rule.serves, path, conditional, at }
    return [{ offer, rank: RANKS[last ? 'rest' : rule.family], order }]
  })
  const denials = top.flatMap(denialIn).map((offer) => ({ offer, rank: RANKS.denial, order: 0 }))
  return [...denials, ...offers]
    .sort((a, b) => a.rank - b.rank || a.order - b.order)
    .map(({ offer }) => offer)
}

function denialIn({ directive: section, path }: Placed): Offer[] {
  const [only, other] = section.children ?? []
  if (!only || other || !isNamed(section, 'Location') || !isNamed(only, 'Require')) return []
  if (only.args[1]?.toLowerCase() !== 'denied') return []
  const where = { path: readSection(section).path, conditional: false, at: [...path, 0] }
  return [{ kind: 'refusal', target: '403', ...where }]
}

export const takesEveryPath = ({ path, conditional }: Offer) => path === '/' && !conditional

/** What a server does with a request that no narrower rule takes. Undefined leaves it to its root. */
export function wholeSiteOffer(directives: readonly Directive[]): Offer | undefined {
  return offersOf(directives).find(takesEveryPath)
}

/** Each URL that a tree's rules and handlers pass requests to, as written. */
export function upstreamsIn(directives: readonly Directive[]): (Placed & { url: string })[] {
  const visit = (level: readonly Directive[], parent: number[], nested: boolean) =>
    activeDirectives(level, parent).flatMap((one): (Placed & { url: string })[] => {
      const { directive, path } = one
      if (directive.children) return visit(directive.children, path, true)
      const { serves } = passRule(directive, nested) ?? rewriteRule(directive) ?? {}
      const url =
        serves?.kind === 'upstream' ? serves.target : proxiedUrl(readHandler(directive) ?? '')
      return url === undefined ? [] : [{ ...one, url }]
    })
  return visit(directives, [], false)
}

/** Whether it is an `AllowOverride`, or its like, that lets `.htaccess` files be read. */
export function allowsOverrides(directive: Directive): boolean {
  const named = isNamed(directive, 'AllowOverride', 'AllowOverrideList', 'AccessFileName')
  return named && !directive.args.every((arg) => arg.toLowerCase() === 'none')
}

function configPaths(directive: Directive): Reach[] {
  if (isNamed(directive, 'Include', 'IncludeOptional', 'IfFile')) {
    return [unbounded('makes the config depend on other files')]
  }
  const why = 'lets .htaccess files in, which may name any file'
  return allowsOverrides(directive) ? [unbounded(why)] : []
}

/** The paths that a directive names, besides those that it resolves as it is compiled. */
export function pathsNamedBy(directive: Directive, place: Place): Reach[] {
  return [
    ...aliasPaths(directive, place),
    ...rewritePaths(directive, place),
    ...handlerPaths(directive),
    ...socketPaths(directive),
    ...fastCgiPaths(directive),
    ...configPaths(directive),
    ...(conditionPaths(directive, place) ?? expressionPaths(directive, place)),
  ]
}
