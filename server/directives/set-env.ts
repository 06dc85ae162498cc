import type { Source } from '../model/source.ts'
import { anywhere, MANY, type Definition, type Scope } from './definition.ts'
import type { Exchange } from './exchange.ts'
import { compileCondition } from './expression/expression.ts'
import type { Family } from './family.ts'
import { Pattern, substitute, type Captures } from './pattern/pattern.ts'
import { listSetting, mapSetting } from './settings.ts'
import { VARIABLES } from './variables.ts'

interface Rule {
  match(exchange: Exchange): Captures | null
  assignments: string[]
  text: string
  source: Source
}

/** Null is what `UnsetEnv` leaves. */
const fixed = mapSetting<string, string | null>()
const serverRules = listSetting<Rule>('outer-first')
const directoryRules = listSetting<Rule>('outer-first')

const ATTRIBUTES = new Map([
  ...['REMOTE_ADDR', 'REMOTE_HOST', 'REQUEST_METHOD', 'SERVER_ADDR'].map(
    (name) => [name, VARIABLES.get(name)] as const,
  ),
  ['REQUEST_URI', VARIABLES.get('REQUEST_URI')],
  ['REQUEST_PROTOCOL', VARIABLES.get('SERVER_PROTOCOL')],
])

function attributeReader(name: string): (exchange: Exchange) => string | undefined {
  const special = ATTRIBUTES.get(name.toUpperCase())
  if (special) return special
  if (/^[\w-]+$/.test(name)) return (exchange) => exchange.header(name) ?? exchange.env(name)
  const names = new Pattern(name, true)
  return ({ headersIn, visit }) =>
    Object.entries(headersIn).findLast(([key]) => names.match(key, visit))?.[1]
}

function addRule(match: Rule['match'], assignments: string[], scope: Scope): void {
  const { settings, context, text, source } = scope
  const key = context === 'server' || context === 'vhost' ? serverRules : directoryRules
  settings.append(key, { match, assignments, text, source })
}

/** Debian's stock config has a dozen rules for old browsers, which would bury a trace. */
const MOST_TRACED_MISSES = 6

function applyRules(exchange: Exchange, rules: readonly Rule[]): undefined {
  for (const rule of rules) {
    const captures = rule.match(exchange)
    const outcome = captures ? 'matches' : "doesn't match"
    if (captures || rules.length <= MOST_TRACED_MISSES) {
      exchange.trace?.(
        'request',
        captures ? 'won' : 'lost',
        `${rule.text} ${outcome}.`,
        rule.source,
      )
    }
    for (const assignment of captures ? rule.assignments : []) {
      const [name = '', ...rest] = assignment.split('=')
      if (name.startsWith('!')) exchange.setEnv(name.slice(1), undefined)
      else exchange.setEnv(name, substitute(rest.join('=') || '1', captures ?? []))
    }
  }
}

const placed = anywhere('FileInfo')

function conditional(name: string, attribute: string[]): Definition[] {
  return ['', 'NoCase'].map((suffix) => ({
    name: name + suffix,
    ...placed,
    syntax: `${attribute.length > 0 ? '' : 'header|attribute '}pattern [!]variable[=value] …`,
    help: `Sets variables when ${attribute[0] ?? 'a header or attribute'} matches${suffix && ', in any letter case'}.`,
    args: [3 - attribute.length, Infinity],
    guards: true,
    compile(args, scope) {
      const [subject = '', source = '', ...assignments] = [...attribute, ...args]
      const read = attributeReader(subject)
      const pattern = new Pattern(source, suffix !== '')
      addRule((exchange) => pattern.match(read(exchange) ?? '', exchange.visit), assignments, scope)
    },
  }))
}

export const conditionalEnvironment: Family = {
  module: 'mod_setenvif',
  directives: [
    ...conditional('SetEnvIf', []),
    ...conditional('BrowserMatch', ['User-Agent']),
    {
      name: 'SetEnvIfExpr',
      ...placed,
      syntax: 'expression [!]variable[=value] …',
      help: 'Sets variables when an expression is true.',
      args: [2, Infinity],
      guards: true,
      compile([expression = '', ...assignments], scope) {
        addRule(compileCondition(expression), assignments, scope)
      },
    },
  ],
  arrive(exchange) {
    applyRules(exchange, exchange.settings.get(serverRules))
  },
  inspect(exchange) {
    applyRules(exchange, exchange.settings.get(directoryRules))
  },
}

export const environment: Family = {
  module: 'mod_env',
  directives: [
    {
      name: 'SetEnv',
      ...placed,
      syntax: 'variable [value]',
      help: 'Sets a variable for scripts, headers and logs.',
      args: [1, 2],
      compile([name = '', value = ''], { settings }) {
        settings.put(fixed, name, value)
      },
    },
    {
      name: 'UnsetEnv',
      ...placed,
      syntax: 'variable …',
      help: 'Removes variables that SetEnv would set.',
      args: MANY,
      compile(names, { settings }) {
        for (const name of names) settings.put(fixed, name, null)
      },
    },
  ],
  fixup(exchange) {
    for (const [name, value] of exchange.settings.get(fixed)) {
      if (value !== null) exchange.setEnv(name, value)
    }
    return undefined
  },
}
