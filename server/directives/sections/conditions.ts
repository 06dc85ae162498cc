import { anywhere, inDirectory, MANY, ONE, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileCondition, type Condition } from '../expression/expression.ts'
import type { Family } from '../family.ts'
import { listSetting, type Settings } from '../settings.ts'
import { compileSection, enterSection, type Section } from './section.ts'

/** An `<If>` with the `<ElseIf>` and `<Else>` sections that follow it. */
type Chain = (Section & { condition: Condition | null })[]

const chains = listSetting<Chain>('outer-first')

/** Enters the first section of each chain whose condition holds, then those nested in it. */
export function enterConditions(exchange: Exchange, from: Settings = exchange.settings): void {
  for (const chain of from.get(chains)) {
    for (const branch of chain) {
      if (branch.condition && !branch.condition(exchange)) {
        exchange.trace?.('section', 'lost', `${branch.text} is false.`, branch.source)
        continue
      }
      enterSection(exchange, branch)
      enterConditions(exchange, branch.settings)
      break
    }
  }
}

function addBranch(name: string, expression: string | undefined, scope: Scope): void {
  // The chain is started first, so that an <Else> still finds it if this condition is unsupported.
  if (name === 'If') scope.settings.append(chains, [])
  const chain = scope.settings.get(chains).at(-1)
  if (!chain || chain.at(-1)?.condition === null) {
    throw new InvalidDirective('It must follow an <If> or an <ElseIf>.')
  }
  const condition = expression === undefined ? null : compileCondition(expression)
  chain.push({ ...compileSection(scope, scope.section), condition })
}

function branch(name: string, help: string): Definition {
  return {
    name,
    ...anywhere(),
    section: true,
    guards: true,
    syntax: name === 'Else' ? '' : 'expression',
    help,
    args: name === 'Else' ? [0, 0] : ONE,
    compile([expression], scope) {
      addBranch(name, expression, scope)
    },
  }
}

/** Apache gives `HEAD` whatever it gives `GET`. */
export function methodTest(methods: string[]): (method: string) => boolean {
  const normal = (method: string) => (method === 'HEAD' ? 'GET' : method)
  const listed = new Set(methods.map(normal))
  return (method) => listed.has(normal(method))
}

function limit(name: string, inside: boolean): Definition {
  return {
    name,
    ...inDirectory('AuthConfig', 'Limit'),
    section: true,
    guards: true,
    syntax: 'method …',
    help: `Applies access rules to ${inside ? 'these methods alone' : 'all methods but these'}.`,
    args: MANY,
    compile(methods, scope) {
      const listed = methodTest(methods)
      const outer = scope.limit
      scope.compileChildren({
        limit: (method) => listed(method) === inside && (outer?.(method) ?? true),
      })
    },
  }
}

export const conditionSections: Family = {
  module: 'core',
  directives: [
    branch('If', 'Applies directives to the requests for which an expression is true.'),
    branch('ElseIf', 'Like If, when the sections before it did not apply.'),
    branch('Else', 'Applies directives when the If and ElseIf sections before it did not.'),
    limit('Limit', true),
    limit('LimitExcept', false),
  ],
}
