import type { Source } from '../../model/source.ts'
import type { Enclosure, Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { Pattern } from '../pattern/pattern.ts'
import { Settings } from '../settings.ts'
import { sectionPath } from './syntax.ts'

/** A compiled section: settings, and where they were written. */
export interface Section {
  settings: Settings
  source: Source
  text: string
}

export interface MatchingSection extends Section {
  matches(subject: string, exchange: Exchange): boolean
}

export function compileSection(scope: Scope, section: Enclosure['section']): Section {
  const settings = new Settings()
  scope.compileChildren({ settings, context: 'directory', section })
  return { settings, source: scope.source, text: scope.text }
}

export function sectionArgument(args: string[], match: boolean): { path: string; regex: boolean } {
  const read = sectionPath(args, match)
  if (!read.path) throw new InvalidDirective('It needs a path or a pattern.')
  return read
}

/** Matches a pattern, and sets `MATCH_NAME` for each named group. */
export function regexMatcher(source: string): MatchingSection['matches'] {
  const pattern = new Pattern(source)
  return (subject, exchange) => {
    const captures = pattern.match(subject, exchange.visit)
    if (!captures) return false
    for (const [name, value] of pattern.named(captures)) {
      exchange.setEnv(`MATCH_${name.toUpperCase()}`, value)
    }
    return true
  }
}

export function enterSection(exchange: Exchange, section: Section): void {
  exchange.settings = exchange.settings.with(section.settings)
  exchange.trace?.('section', 'won', `${section.text} applies.`, section.source)
}

export function enterMatching(
  exchange: Exchange,
  sections: readonly MatchingSection[],
  subject: string,
): void {
  for (const section of sections) {
    if (section.matches(subject, exchange)) enterSection(exchange, section)
  }
}
