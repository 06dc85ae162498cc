import type { Side } from '../model/clash.ts'
import { isNamed } from '../model/directive.ts'
import { align } from './align.ts'
import { mapSides, type Clashes, type Sides } from './clashes.ts'
import { line, MATCHING, print, within, type Line } from './lines.ts'

// Some lines mean something only beside others. Each step here takes the three versions of one list, and
// gives versions that can be merged line by line without changing what either side meant.

type Lists = Sides<Line[]>

const keysOf = (lines: Line[]) => new Set(lines.map(({ key }) => key))

function bothWays(lists: Lists, step: (lists: Lists, side: Side, other: Side) => Lists): Lists {
  return step(step(lists, 'theirs', 'mine'), 'mine', 'theirs')
}

export const isAccess = (one: Line) =>
  isNamed(one, 'Require', 'RequireAll', 'RequireAny', 'RequireNone')

/** The lines that do nothing without each switch. */
const SWITCHES = {
  RewriteEngine: ['RewriteRule'],
  SSLProxyEngine: ['ProxyPass', 'ProxyPassMatch', 'BalancerMember'],
  ExpiresActive: ['ExpiresByType', 'ExpiresDefault'],
}

/** A switch that one side removes along with its rules stays, if the other has added such a rule. */
export function keepSwitches(given: Lists): Lists {
  return bothWays(given, (lists, side, other) => {
    const isNeeded = (one: Line) => {
      const [name, ruleNames = []] =
        Object.entries(SWITCHES).find(([name]) => isNamed(one, name)) ?? []
      if (!name || lists[side].some((kept) => isNamed(kept, name))) return false
      const rules = mapSides(lists, (list) =>
        within(list).filter((rule) => isNamed(rule, ...ruleNames)),
      )
      const known = keysOf(rules.base)
      const isTidied = rules[side].length < Math.max(rules.base.length, 1)
      return isTidied && rules[other].some(({ key }) => !known.has(key))
    }
    // Out of the base, it counts as the other side's addition.
    return { ...lists, base: lists.base.filter((one) => !isNeeded(one)) }
  })
}

/**
 * Where one side has moved lines into a section, the other's changes of them follow. So does a `Require`
 * that was added as an alternative to them: left outside, it would admit people past the section's rules.
 */
export function followWrapped(given: Lists): Lists {
  return bothWays(given, (lists, side, other) => {
    const { base } = lists
    const nested = (list: Line[]) =>
      keysOf(within(list.flatMap((one) => (one.kind === 'section' ? one.inner : []))))
    const [inside, wasInside] = [nested(lists[side]), nested(base)]
    const [stayed, insideOther] = [keysOf(lists[side]), nested(lists[other])]
    const wrapped = base.filter(
      ({ key, kind }) =>
        kind !== 'comment' && inside.has(key) && !stayed.has(key) && !wasInside.has(key),
    )
    if (wrapped.length === 0 || wrapped.some(({ key }) => insideOther.has(key))) return lists

    const { origins } = align(base, lists[other], MATCHING)
    const versions = new Map<string, Line[]>(wrapped.map(({ key }) => [key, []]))
    const lastRule = wrapped.findLast(isAccess)
    const alternatives: Line[] = []
    const rest = lists[other].filter((one, index) => {
      const origin = origins[index] ?? null
      const isAlternative = origin === null && lastRule && isAccess(one)
      return !(isAlternative ? alternatives : versions.get(base[origin ?? -1]?.key ?? ''))?.push(
        one,
      )
    })
    versions.get(lastRule?.key ?? '')?.push(...alternatives)

    const rewritten = (section: Line): Line[] => {
      if (section.kind !== 'section') return [section]
      const inner = section.inner.flatMap((one) => {
        const next = versions.get(one.key) ?? rewritten(one)
        const needsAny = next.length > 1 && isNamed(section, 'RequireAll')
        return needsAny ? line('section', 'RequireAny', [], next) : next
      })
      // Apache refuses an empty group of rules.
      if (inner.length === 0 && isAccess(section)) return []
      return [line('section', section.name, section.args, inner)]
    }
    const unwrapped = base.filter(({ key }) => !versions.has(key))
    return { ...lists, base: unwrapped, [side]: lists[side].flatMap(rewritten), [other]: rest }
  })
}

function kindOf({ kind, args: [provider = ''] }: Line): 'group' | 'user' | 'client' {
  if (kind === 'section') return 'group'
  return /^(?:valid-user|user|group)$/i.test(provider) ? 'user' : 'client'
}

/**
 * Any one `Require` of a list admits a client. So where one side brings in a password or a group of rules,
 * and the other writes another kind of rule, the two together would undo it. They clash as a whole.
 */
export function settleAccess(lists: Lists, clashes: Clashes): Lists {
  const rules = mapSides(lists, (list) => list.filter(isAccess))
  const keys = mapSides(rules, keysOf)
  const known = new Set(rules.base.map(kindOf))
  const written = (side: Side, other: Side) =>
    rules[side].filter(({ key }) => !keys.base.has(key) && !keys[other].has(key)).map(kindOf)
  const [mine, theirs] = [new Set(written('mine', 'theirs')), new Set(written('theirs', 'mine'))]
  const undoes = (some: typeof mine, others: typeof mine) =>
    [...some].some(
      (kind) => !known.has(kind) && [...others].some((other) => other !== kind || kind === 'group'),
    )
  if (!undoes(mine, theirs) && !undoes(theirs, mine)) return lists
  const chosen = clashes.choose(mapSides(rules, (some) => print(...some) || null))
  const without = mapSides(lists, (list) => list.filter((one) => !isAccess(one)))
  return { ...without, [chosen]: lists[chosen] }
}
