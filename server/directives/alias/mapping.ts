import type { Source } from '../../model/source.ts'
import type { Exchange } from '../exchange.ts'
import { compileTemplate } from '../expression/expression.ts'
import { Pattern, substitute } from '../pattern/pattern.ts'
import { prefixLength } from '../url.ts'

/** Maps a URL path to a target, or gives null if it doesn't match. */
export interface Mapping {
  map(exchange: Exchange): { target: string; captures?: string[] } | null
  text: string
  source: Source
}

export function byPrefix(
  prefix: string,
  target: string,
  escape: (rest: string) => string,
): Mapping['map'] {
  return ({ uri }) => {
    const length = prefixLength(uri, prefix)
    return length > 0 ? { target: target + escape(uri.slice(length)) } : null
  }
}

export function byPattern(
  source: string,
  target: string,
  escape: (url: string) => string,
): Mapping['map'] {
  const pattern = new Pattern(source)
  return ({ uri, visit }) => {
    const captures = pattern.match(uri, visit)
    return captures && { target: escape(substitute(target, captures)), captures }
  }
}

export function wholeSection(target: string, escape: (url: string) => string): Mapping['map'] {
  const template = compileTemplate(target)
  return (exchange) => ({ target: escape(template(exchange)) })
}

export function firstMatch<T extends Mapping>(exchange: Exchange, mappings: readonly T[]) {
  for (const mapping of mappings) {
    const { text, source } = mapping
    const found = mapping.map(exchange)
    if (found) {
      exchange.trace?.('map', 'won', `${text} matches ${exchange.uri}.`, source, found.captures)
      return { mapping, target: found.target }
    }
    exchange.trace?.('map', 'lost', `${text} doesn't match ${exchange.uri}.`, source)
  }
  return null
}
