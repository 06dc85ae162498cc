import type { Source } from '../../model/source.ts'
import { lowerAscii } from '../bytes.ts'
import type { Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import { compileCondition } from '../expression/expression.ts'
import { integerComparison, orderingTest } from '../expression/operators.ts'
import { FILE_TESTS } from '../file-tests.ts'
import { Pattern } from '../pattern/pattern.ts'
import { varyOn } from '../variables.ts'
import { splitFlags } from './flags.ts'
import { expand, parseTemplate, type Expansion, type Template } from './template.ts'

type Test = (input: string, expansion: Expansion) => boolean

export interface RewriteCondition {
  input: Template
  test: Test
  negated: boolean
  or: boolean
  noVary: boolean
  text: string
  source: Source
}

/** mod_rewrite sorts a shorter string first, but not when it ignores case. */
function compareText(a: string, b: string, ignoreCase: boolean): number {
  if (!ignoreCase && a.length !== b.length) return a.length - b.length
  const [left, right] = ignoreCase ? [lowerAscii(a), lowerAscii(b)] : [a, b]
  return left < right ? -1 : Number(left > right)
}

function capturing(
  match: (input: string, expansion: Expansion) => string[] | null,
  negated: boolean,
): Test {
  return (input, expansion) => {
    const captures = match(input, expansion)
    if (captures?.length && !negated) expansion.condition = captures
    return captures !== null
  }
}

function compileTest(pattern: string, ignoreCase: boolean, negated: boolean): Test {
  const fileTest = /^-[dfsxhlLFU]$/.test(pattern) && FILE_TESTS.get(pattern.charAt(1))
  if (fileTest) return (input, { exchange }) => fileTest(exchange, input)
  const compare = /^-..+/.test(pattern) && integerComparison(pattern.slice(1, 3))
  if (compare && pattern.length > 3) return (input) => compare(input, pattern.slice(3))
  const [, symbol = '', operand = ''] = /^(?=..)([<>]=?|=)(.*)$/s.exec(pattern) ?? []
  const holds = orderingTest(symbol)
  if (holds) {
    const text = symbol === '=' && operand === '""' ? '' : operand
    return (input) => holds(compareText(input, text, ignoreCase))
  }
  const expression = new Pattern(pattern, ignoreCase)
  return capturing((input, { exchange }) => expression.match(input, exchange.visit), negated)
}

export function parseCondition(args: string[], { text, source }: Scope): RewriteCondition {
  const [input = '', written = '', flagList] = args
  const flags = splitFlags(flagList).map(([name]) => name)
  const unknown = flags.find((name) => !/^(nc|nocase|or|ornext|nv|novary)$/.test(name))
  if (unknown !== undefined)
    throw new InvalidDirective(`"${unknown}" isn't a flag: use NC, OR or NV.`)
  const has = (...names: string[]) => names.some((name) => flags.includes(name))
  const negated = written.startsWith('!')
  const pattern = written.slice(negated ? 1 : 0)
  const common = { negated, or: has('or', 'ornext'), noVary: has('nv', 'novary'), text, source }
  if (input.toLowerCase() === 'expr') {
    const holds = compileCondition(pattern, { vary: !common.noVary })
    return { ...common, input: [], test: capturing((_, { exchange }) => holds(exchange), negated) }
  }
  const test = compileTest(pattern, has('nc', 'nocase'), negated)
  return { ...common, input: parseTemplate(input), test }
}

/** Whether a rule's conditions hold. If so, the response varies on the headers that made them. */
export function conditionsHold(conditions: RewriteCondition[], expansion: Expansion): boolean {
  const { exchange } = expansion
  const vary: string[] = []
  let settled = false
  for (const condition of conditions) {
    if (settled) {
      settled = condition.or
      continue
    }
    expansion.headersRead = []
    const input = expand(condition.input, expansion)
    const holds = condition.test(input, expansion) !== condition.negated
    exchange.trace?.(
      'rewrite',
      holds ? 'won' : 'lost',
      `${condition.text} is ${holds}${condition.input.length > 0 ? ` for "${input}"` : ''}.`,
      condition.source,
    )
    if (!holds && !condition.or) return false
    if (holds && !condition.noVary) vary.push(...expansion.headersRead)
    settled = holds && condition.or
  }
  for (const header of vary) varyOn(exchange, header)
  return true
}
