import { aliasRule } from '../../server/directives/alias/syntax.ts'
import { passNames, readPass } from '../../server/directives/proxy/syntax.ts'
import { isHeaderName } from '../../server/directives/response/syntax.ts'
import { prefixCovers } from '../../server/directives/url.ts'
import { COMPANION, isCompanion } from '../../server/model/companion.ts'
import { isNamed, walkDirectives, type Directive } from '../../server/model/directive.ts'
import { readHeader, writeHeader } from './headers.ts'
import { directive, locate, type Tree } from './paths.ts'

// Some rules do what their form says only with a second line: a companion. Its comment marks it,
// and it is written anew from its rule at each edit, so no form shows it.

interface Companion {
  rule: Directive
  line: Directive
  side: 'before' | 'after'
  of: Directive
}

const textOf = ({ name, args }: Directive) => [name.toLowerCase(), ...args].join('\n')

/** The URL path that a rule of the top level answers by itself. */
function ownPath(rule: Directive, hasRoot: boolean): { from: string; pattern: boolean } | null {
  const mapping = aliasRule(rule)
  if (mapping) return mapping.path ? { from: mapping.path, pattern: mapping.isPattern } : null
  const [, page = ''] = rule.args
  // With no folder, or with no file's name, the page can only be the app's own.
  const isFile = hasRoot && isNamed(rule, 'ErrorDocument') && /^\/[^\s?%]*\.\w+$/.test(page)
  return isFile ? { from: page, pattern: false } : null
}

/** The proxy is asked before any redirect or alias, wherever they stand. */
function exemptions(tree: Tree, hasRoot: boolean): Companion[] {
  const passes = tree.filter((one) => isNamed(one, ...passNames))
  const sections = tree.filter(
    (one) => isNamed(one, 'Location') && one.children?.some((line) => isNamed(line, 'ProxyPass')),
  )
  return tree.flatMap((rule): Companion[] => {
    const own = passes.length + sections.length > 0 && ownPath(rule, hasRoot)
    if (!own) return []
    const { from, pattern } = own
    // What a pattern matches isn't known here, so it counts as matching.
    const covers = (prefix = '') => prefix !== '' && (pattern || prefixCovers(prefix, from))
    const name = pattern ? 'ProxyPassMatch' : 'ProxyPass'
    const comment = ` ${COMPANION.path}`
    // A section's pass comes before all others, and the last section that matches counts.
    const section = sections.findLast(({ args }) => covers(args[0]))
    if (section) {
      const children = [directive(name, '!')]
      const line = { name: pattern ? 'LocationMatch' : 'Location', args: [from], children, comment }
      return [{ rule, line, side: 'after', of: section }]
    }
    const line = { ...directive(name, from, '!'), comment }
    const pass = passes.find((one) => {
      const { from: path, to, pattern: matches } = readPass(one, false)
      if (to === '!') return path === from || (!pattern && !matches && covers(path ?? ''))
      return matches || covers(path ?? '')
    })
    return pass && readPass(pass, false).to !== '!'
      ? [{ rule, line, side: 'before', of: pass }]
      : []
  })
}

/**
 * Apache keeps a response's headers in two lists. `Header always` changes the one that holds a
 * script's, and plain `Header` the one that holds an upstream's.
 */
function otherLists(tree: Tree): Companion[] {
  const rules = locate(tree, ['Header']).map((one) => ({ ...one, ...readHeader(one.directive) }))
  const used = new Set(rules.map(({ side, name }) => `${side} ${name.toLowerCase()}`))
  const written = new Set(rules.map((one) => textOf(one.directive)))
  return rules.flatMap(({ directive: rule, side, action, name }): Companion[] => {
    if (!/^(set|unset|edit\*?)$/.test(action) || !isHeaderName(name)) return []
    // The type is in neither list, and a rule for successes must spare what one for all has set.
    const spared = side === 'response' && used.has(`always ${name.toLowerCase()}`)
    if (spared || /^content-type$/i.test(name)) return []
    const other = writeHeader(rule, {
      side: side === 'always' ? 'response' : 'always',
      action: action === 'set' ? 'unset' : action,
    })
    if (written.has(textOf(other))) return []
    return [{ rule, line: { ...other, comment: ` ${COMPANION.header}` }, side: 'after', of: rule }]
  })
}

function withoutCompanions(tree: Tree): Tree {
  return tree
    .filter((one) => !isCompanion(one))
    .map((one) => (one.children ? { ...one, children: withoutCompanions(one.children) } : one))
}

/**
 * The tree that a form has made from `before`, with the companions that its rules need. A rule that
 * lacked its companion before, as an imported one may, gets none until it is edited.
 */
export function withCompanions(before: Tree, after: Tree, hasRoot: boolean): Tree {
  const needed = (tree: Tree) => [...exemptions(tree, hasRoot), ...otherLists(tree)]
  const lines = [...walkDirectives(before)].map((one) => one.directive)
  const present = new Set(lines.filter(isCompanion).map(textOf))
  const lacking = needed(withoutCompanions(before)).filter(({ line }) => !present.has(textOf(line)))
  const untouched = new Set(lacking.map(({ rule }) => textOf(rule)))

  const bare = withoutCompanions(after)
  const beside = new Map<Directive, Record<Companion['side'], Map<string, Directive>>>()
  for (const { rule, line, side, of } of needed(bare)) {
    if (untouched.has(textOf(rule))) continue
    const sides = beside.get(of) ?? { before: new Map(), after: new Map() }
    beside.set(of, sides)
    sides[side].set(textOf(line), line)
  }
  const joined = (level: Tree): Tree =>
    level.flatMap((one) => [
      ...(beside.get(one)?.before.values() ?? []),
      one.children ? { ...one, children: joined(one.children) } : one,
      ...(beside.get(one)?.after.values() ?? []),
    ])
  return joined(bare)
}

/** Where the companions stand, with the lines inside those that are sections. */
export function companionLines(tree: Tree): Directive[] {
  return [...walkDirectives(tree)].flatMap(({ directive: one }) =>
    isCompanion(one) ? [one, ...(one.children ?? [])] : [],
  )
}
