import type { Scope } from '../definition.ts'
import { setting } from '../settings.ts'
import type { RewriteCondition } from './condition.ts'
import type { RewriteMap } from './maps.ts'
import type { RewriteRule } from './rule.ts'

export const OPTIONS = [
  ...['Inherit', 'InheritBefore', 'InheritDown', 'InheritDownBefore', 'IgnoreInherit'],
  ...['AllowNoSlash', 'AllowAnyURI', 'MergeBase', 'IgnoreContextInfo', 'LegacyPrefixDocRoot'],
  ...['LongURLOptimization', 'MaxRedirects'],
] as const

interface RuleSet {
  engine: boolean | undefined
  options: (typeof OPTIONS)[number][] | undefined
  rules: RewriteRule[]
  maps: Map<string, RewriteMap>
  /** Conditions that wait for their rule, while the scope is compiled. */
  waiting: RewriteCondition[]
  /** For a directory's rules, its path with a final slash. */
  folder: string | null
  base: string | null
}

function inheritedRules(
  outer: RuleSet,
  inner: RuleSet,
  options: RuleSet['options'],
): RewriteRule[] {
  const pushed = options?.includes('IgnoreInherit') ? [] : (outer.options ?? [])
  if (options?.includes('Inherit') || pushed.includes('InheritDown')) {
    return [...inner.rules, ...outer.rules]
  }
  const before = options?.includes('InheritBefore') || pushed.includes('InheritDownBefore')
  return before ? [...outer.rules, ...inner.rules] : inner.rules
}

function merge(outer: RuleSet | null, inner: RuleSet | null): RuleSet | null {
  if (!outer || !inner) return inner
  const options = inner.options ?? outer.options
  const rules = inheritedRules(outer, inner, options)
  return {
    ...inner,
    engine: inner.engine ?? outer.engine,
    options,
    rules,
    maps: rules === inner.rules ? inner.maps : new Map([...outer.maps, ...inner.maps]),
    base: inner.base ?? (options?.includes('MergeBase') ? outer.base : null),
  }
}

export const serverRules = setting<RuleSet | null>(null, merge)
export const directoryRules = setting<RuleSet | null>(null, merge)

function emptySet(folder: string | null): RuleSet {
  return {
    engine: undefined,
    options: undefined,
    rules: [],
    maps: new Map(),
    waiting: [],
    folder,
    base: null,
  }
}

export function ownSet({ settings, context, section }: Scope): RuleSet {
  const inServer = context === 'server' || context === 'vhost'
  const key = inServer ? serverRules : directoryRules
  const folder = inServer ? null : (section?.path ?? '/').replace(/\/?$/, '/')
  const set = settings.get(key) ?? emptySet(folder)
  settings.set(key, set)
  return set
}
