import type { Exchange } from '../exchange.ts'
import type { Captures } from '../pattern/pattern.ts'
import { tlsVariable } from '../tls/variables.ts'
import { escapePath } from '../url.ts'
import { HEADER_VARIABLES, VARIABLES } from '../variables.ts'
import type { RewriteMap } from './maps.ts'

/** What a template can refer to while one rule is tried. */
export interface Expansion {
  exchange: Exchange
  maps: Map<string, RewriteMap> | undefined
  /** `$N` */
  rule: Captures
  /** `%N` */
  condition: Captures
  /** The request headers read so far. */
  headersRead: string[]
}

type Escape = ((capture: string) => string) | null
type Part = string | ((expansion: Expansion, escape: Escape) => string)

/** A substitution or test string, as literal text and look-ups. */
export type Template = Part[]

export function expand(template: Template, expansion: Expansion, escape: Escape = null): string {
  let text = ''
  for (const part of template) text += typeof part === 'string' ? part : part(expansion, escape)
  return text
}

function headerPart(name: string): Part {
  return ({ exchange, headersRead }) => {
    const value = exchange.header(name)
    if (value !== undefined) headersRead.push(name)
    return value ?? ''
  }
}

function variablePart(name: string): Part {
  const [, kind = '', argument = ''] = /^(ENV|HTTP|SSL|LA-[UF]):(.*)$/is.exec(name) ?? []
  if (kind.toUpperCase() === 'SSL') {
    return ({ exchange }) => tlsVariable(exchange.visit.request.tls, argument)
  }
  if (kind.toUpperCase() === 'ENV') return ({ exchange }) => exchange.env(argument) ?? ''
  if (kind.toUpperCase() === 'HTTP') return headerPart(argument)
  if (kind !== '') return lookAheadPart(variablePart(argument))
  const header = HEADER_VARIABLES.get(name.toUpperCase())
  if (header) return headerPart(header)
  const read = VARIABLES.get(name.toUpperCase())
  return read ? ({ exchange }) => read(exchange) : ''
}

/** Reads a variable as it will be once the URL has passed every phase. */
function lookAheadPart(part: Part): Part {
  return (expansion) => {
    const { exchange } = expansion
    if (exchange.parent?.uri === exchange.uri) return ''
    const ahead = exchange.subrequest(escapePath(exchange.uri)).exchange
    return expand([part], { ...expansion, exchange: ahead })
  }
}

/** The index of the first of these characters outside nested braces, or -1. */
function indexOutsideBraces(text: string, wanted: string, from = 0): number {
  for (let at = from, depth = 0; at < text.length; at++) {
    if (text[at] === wanted && depth === 0) return at
    if (text[at] === '{') depth++
    else if (text[at] === '}') depth--
  }
  return -1
}

function mapPart(inner: string): Part | null {
  const colon = indexOutsideBraces(inner, ':')
  if (colon < 0) return null
  const bar = indexOutsideBraces(inner, '|', colon)
  const name = inner.slice(0, colon)
  const key = parseTemplate(inner.slice(colon + 1, bar < 0 ? undefined : bar))
  const fallback = parseTemplate(bar < 0 ? '' : inner.slice(bar + 1))
  return (expansion, escape) => {
    const { exchange } = expansion
    const map = expansion.maps?.get(name)
    return map?.(expand(key, expansion, escape), exchange) || expand(fallback, expansion, escape)
  }
}

function capturePart(of: 'rule' | 'condition', index: number): Part {
  return (expansion, escape) => {
    const capture = expansion[of][index] ?? ''
    return escape ? escape(capture) : capture
  }
}

export function parseTemplate(text: string): Template {
  const parts: Template = []
  for (let at = 0; at < text.length;) {
    const [token = '', escaped, sigil, next] =
      /^(?:\\(.)|([$%])([\d{])|.[^\\$%]*)/s.exec(text.slice(at)) ?? []
    at += token.length
    if (next === '{') {
      const end = indexOutsideBraces(text, '}', at)
      const inner = text.slice(at, end)
      const part = end < 0 ? null : sigil === '%' ? variablePart(inner) : mapPart(inner)
      parts.push(part ?? token)
      if (part !== null) at = end + 1
    } else if (next === undefined) parts.push(escaped ?? token)
    else parts.push(capturePart(sigil === '$' ? 'rule' : 'condition', Number(next)))
  }
  return parts
}
