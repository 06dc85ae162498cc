import type { Source } from '../../model/source.ts'
import { isRedirectStatus } from '../alias/syntax.ts'
import type { Scope } from '../definition.ts'
import { Pattern } from '../pattern/pattern.ts'
import type { RewriteCondition } from './condition.ts'
import { parseRuleFlags, type RuleFlags } from './flags.ts'
import { parseTemplate, type Template } from './template.ts'

export interface RewriteRule extends RuleFlags {
  pattern: Pattern
  negated: boolean
  conditions: RewriteCondition[]
  /** The substitution as written. */
  output: string
  /** Null for `-`, and for a rule that only answers with a status. */
  substitution: Template | null
  text: string
  source: Source
}

export function parseRule(
  args: string[],
  conditions: RewriteCondition[],
  scope: Scope,
): RewriteRule {
  const [written = '', output = '', flagList] = args
  const flags = parseRuleFlags(flagList)
  const negated = written.startsWith('!')
  const substitutes = output !== '-' && isRedirectStatus(flags.status ?? 302)
  return {
    pattern: new Pattern(written.slice(negated ? 1 : 0), 'nc' in flags.given),
    negated,
    conditions,
    output,
    substitution: substitutes ? parseTemplate(output) : null,
    text: scope.text,
    source: scope.source,
    // Last, or V8 gives each rule a shape of its own, and a long list runs several times slower.
    ...flags,
  }
}
