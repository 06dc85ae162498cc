import { isNamed } from '../../server/model/directive.ts'
import { addAfter, directive, isOn, settingOf, withSetting, type Tree } from './paths.ts'

/** A `RewriteRule` and the `RewriteCond` lines that belong to it, as indexes into their level. */
export interface Rewrite {
  rule: number
  conditions: number[]
}

export function rewritesIn(level: Tree): Rewrite[] {
  const rewrites: Rewrite[] = []
  let conditions: number[] = []
  for (const [index, one] of level.entries()) {
    if (isNamed(one, 'RewriteCond')) conditions.push(index)
    if (!isNamed(one, 'RewriteRule')) continue
    rewrites.push({ rule: index, conditions })
    conditions = []
  }
  return rewrites
}

const linesOf = ({ rule, conditions }: Rewrite) => [...conditions, rule]

export function withEngine(level: Tree, on: boolean): Tree {
  const args = [on ? 'On' : 'Off']
  if (settingOf(level, 'RewriteEngine')) return withSetting(level, 'RewriteEngine', args)
  const first = level.findIndex((one) => isNamed(one, 'RewriteCond', 'RewriteRule'))
  return level.toSpliced(first < 0 ? level.length : first, 0, directive('RewriteEngine', ...args))
}

/** The first rule also turns the engine on. Later ones leave it as it is. */
export function addRewrite(level: Tree): Tree {
  const first = rewritesIn(level).length === 0 && !isOn(level, 'RewriteEngine')
  return addAfter(
    first ? withEngine(level, true) : level,
    ['RewriteEngine', 'RewriteRule'],
    directive('RewriteRule', '', ''),
  )
}

export function addCondition(level: Tree, { rule }: Rewrite): Tree {
  return level.toSpliced(rule, 0, directive('RewriteCond', '', ''))
}

/** Its conditions go with it, or they would bind to the next rule. */
export function removeRewrite(level: Tree, rewrite: Rewrite): Tree {
  return level.filter((_, index) => !linesOf(rewrite).includes(index))
}

/** Moves a rule with its conditions in front of an earlier one. */
export function moveBefore(level: Tree, moved: Rewrite, earlier: Rewrite): Tree {
  const lines = linesOf(moved).flatMap((index) => level[index] ?? [])
  return removeRewrite(level, moved).toSpliced(Math.min(...linesOf(earlier)), 0, ...lines)
}
