import type { Source } from '../../model/source.ts'
import type { Exchange } from '../exchange.ts'
import type { Check, Verdict } from './providers.ts'

interface Written {
  negated: boolean
  text: string
  source: Source
}

export type RuleGroup = Written & { logic: 'And' | 'Or'; rules: Rule[] }

/** A `Require` line, or a group of them. */
export type Rule =
  RuleGroup | (Written & { check: Check; limit: ((method: string) => boolean) | null })

/** A verdict, and the rule that settled it. */
export interface Ruling {
  verdict: Verdict
  rule: Rule
}

const STRONGEST_FIRST = {
  And: ['denied', 'needs-user', 'granted', 'neutral'],
  Or: ['granted', 'needs-user', 'denied', 'neutral'],
}

function covers(rule: Rule, method: string): boolean {
  if ('check' in rule) return rule.limit?.(method) ?? true
  return rule.rules.some((inner) => covers(inner, method))
}

function judgeGroup(group: RuleGroup, exchange: Exchange): Ruling {
  const ranks = STRONGEST_FIRST[group.logic]
  let best: Ruling = { verdict: 'neutral', rule: group }
  for (const rule of group.rules) {
    const ruling = judge(rule, exchange, group.logic)
    if (ranks.indexOf(ruling.verdict) < ranks.indexOf(best.verdict)) best = ruling
    if (best.verdict === ranks[0]) break
  }
  return best
}

export function judge(rule: Rule, exchange: Exchange, within: 'And' | 'Or' = 'And'): Ruling {
  if (!covers(rule, exchange.method)) {
    return { verdict: within === 'And' ? 'granted' : 'neutral', rule }
  }
  const ruling =
    'check' in rule ? { verdict: rule.check(exchange), rule } : judgeGroup(rule, exchange)
  if (!rule.negated) return ruling
  // A negation can refuse, but never admit.
  return { verdict: ruling.verdict === 'granted' ? 'denied' : 'neutral', rule }
}
