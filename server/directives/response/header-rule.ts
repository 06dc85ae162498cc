import type { Source } from '../../model/source.ts'
import { parseChoice, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileCondition, compileTemplate, type Template } from '../expression/expression.ts'
import { Pattern } from '../pattern/pattern.ts'
import { tlsVariable } from '../tls/variables.ts'
import { HEADER_ACTIONS, isHeaderName, readHeaderWords } from './syntax.ts'

/** One `Header` or `RequestHeader` line. */
export interface HeaderRule {
  always: boolean
  early: boolean
  action: keyof typeof HEADER_ACTIONS
  name: string
  /** What `edit` looks for in the value, or `echo` in the names. */
  pattern: Pattern | null
  value: Template
  applies: (exchange: Exchange) => boolean
  text: string
  source: Source
}

const ESCAPES: Record<string, string> = { '\\\\': '\\', '\\t': '\t', '\\n': ' ', '\\r': ' ' }

function formatPart(token: string): Template {
  const [, name, letter] = /^%(?:\{([^}]*)\})?(.?)$/s.exec(token) ?? []
  if (letter === undefined) return () => ESCAPES[token] ?? token
  if (letter === '%' || letter === '') return () => '%'
  if (letter === 's') {
    return ({ visit }) =>
      tlsVariable(visit.request.tls, name ?? '').replaceAll('\n', ' ') || '(null)'
  }
  if (letter === 'e') return (exchange) => exchange.env(name ?? '') ?? '(null)'
  if (letter === 't') return ({ visit }) => `t=${visit.environment.now() * 1000}`
  if ('Dlib'.includes(letter)) return () => `${letter}=0`
  throw new InvalidDirective(`${token} isn't a format. Write %% for a percent sign.`)
}

function compileValue(written: string): Template {
  if (written.startsWith('expr=')) return compileTemplate(written.slice(5))
  const parts = (written.match(/%(?:\{[^}]*\})?.?|\\[\\tnr]|.[^%\\]*/gs) ?? []).map(formatPart)
  return (exchange) => parts.map((part) => part(exchange)).join('')
}

function compileClause(clause: string | undefined): HeaderRule['applies'] {
  if (clause === undefined || clause.toLowerCase() === 'early') return () => true
  const variable = /^env=(!?)(.+)$/i.exec(clause)
  if (variable) return (at) => (at.env(variable[2] ?? '') === undefined) === (variable[1] === '!')
  if (!/^expr=/i.test(clause)) {
    throw new InvalidDirective(
      `"${clause}" must be env=name, expr=… or early. Quote a value that has spaces.`,
    )
  }
  const condition = compileCondition(clause.slice(5))
  return (exchange) => condition(exchange) !== null
}

export function parseHeaderRule(args: string[], { text, source }: Scope): HeaderRule {
  const { always, action: word, name: written, rest } = readHeaderWords(args)
  const action = parseChoice(word, Object.keys(HEADER_ACTIONS) as HeaderRule['action'][])
  const count = HEADER_ACTIONS[action]
  if (rest.length < count || rest.length > count + 1) {
    const wanted = ['no value', 'one value', 'a pattern and a replacement'][count] ?? ''
    throw new InvalidDirective(`${action} takes a header's name and ${wanted}.`)
  }
  const name = action === 'echo' ? written : written.replace(/:.*$/, '')
  if (action !== 'echo' && !isHeaderName(name)) {
    throw new InvalidDirective(`"${written}" isn't the name of a header.`)
  }
  const searched = action === 'echo' ? name : count === 2 ? rest[0] : undefined
  return {
    always,
    early: rest[count]?.toLowerCase() === 'early',
    action,
    name,
    pattern: searched === undefined ? null : new Pattern(searched, action === 'echo'),
    value: compileValue(rest[count - 1] ?? ''),
    applies: compileClause(rest[count]),
    text,
    source,
  }
}
