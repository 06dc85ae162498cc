import { RE2JS } from 're2js'
import { InvalidDirective, RequestFault } from '../errors.ts'
import { execWithin } from './time-limit.ts'
import { translatePattern, type Translation } from './translate.ts'

/** `$0`, `$1` and so on. A group that took no part is empty. */
export type Captures = string[]

const NATIVE_STEPS = 2_000_000
const TIME_LIMIT_MS = 100
/** For a while after a timeout the limit is short, so that a flood of such URLs costs little. */
const SHORT_LIMIT_MS = 5
const SHORT_LIMIT_LASTS_MS = 10_000

/**
 * A PCRE pattern that no subject can make stall. V8's engine runs it where its shape and the
 * subject's length bound the backtracking; else RE2 does, in linear time; else a time limit holds.
 */
export class Pattern {
  private readonly translation: Translation
  private readonly native: RegExp
  private readonly longestSafe: number
  private linear: RE2JS | null | undefined
  private timedOutAt = -Infinity

  constructor(
    readonly source: string,
    ignoreCase = false,
  ) {
    this.translation = translatePattern(source, ignoreCase)
    const { degree, ways } = this.translation
    this.longestSafe = ways > NATIVE_STEPS ? 0 : (NATIVE_STEPS / ways) ** (1 / degree)
    try {
      this.native = new RegExp(this.translation.source, 's')
    } catch {
      throw new InvalidDirective(`The pattern ${source} isn't a valid regular expression.`)
    }
  }

  match(subject: string): Captures | null {
    if (subject.length <= this.longestSafe) return this.captures(this.native.exec(subject))
    if (this.linear === undefined) this.linear = this.compileLinear()
    if (!this.linear) return this.captures(this.execTimed(subject))
    const matcher = this.linear.matcher(subject)
    if (!matcher.find()) return null
    return Array.from(
      { length: matcher.groupCount() + 1 },
      (_, index) => matcher.group(index) ?? '',
    )
  }

  /** Replaces the first match, or every match, with a template that may hold `$0` to `$9`. */
  replace(subject: string, template: string, every: boolean): string {
    let done = ''
    let rest = subject
    for (let captures = this.match(rest); captures; captures = every ? this.match(rest) : null) {
      const start = this.startOfMatch(rest)
      const end = start + (captures[0]?.length ?? 0)
      done += rest.slice(0, start) + substitute(template, captures)
      rest = rest.slice(end)
      if (end === 0 || rest === '') break
    }
    return done + rest
  }

  /** The captures of named groups, by name. */
  named(captures: Captures): [string, string][] {
    return this.translation.groups.flatMap(({ name }, index): [string, string][] =>
      name === undefined ? [] : [[name, captures[index + 1] ?? '']],
    )
  }

  private startOfMatch(subject: string): number {
    if (subject.length <= this.longestSafe) return this.native.exec(subject)?.index ?? 0
    const matcher = this.linear?.matcher(subject)
    return matcher?.find() ? matcher.start() : (this.execTimed(subject)?.index ?? 0)
  }

  private captures(match: RegExpExecArray | null): Captures | null {
    if (!match) return null
    return [match[0], ...this.translation.groups.map(({ key }) => match.groups?.[key] ?? '')]
  }

  private compileLinear(): RE2JS | null {
    if (this.translation.backtracks) return null
    try {
      return RE2JS.compile(this.translation.source.replace(/\(\?<g\d+>/g, '('), RE2JS.DOTALL)
    } catch {
      // RE2 refuses some plain patterns too, such as a count above 1,000.
      return null
    }
  }

  private execTimed(subject: string): RegExpExecArray | null {
    const lately = performance.now() - this.timedOutAt < SHORT_LIMIT_LASTS_MS
    const match = execWithin(lately ? SHORT_LIMIT_MS : TIME_LIMIT_MS, this.native, subject)
    if (match !== 'timeout') return match
    this.timedOutAt = performance.now()
    throw new RequestFault(`The pattern ${this.source} ran past its time limit.`)
  }
}

/** Fills `$0` to `$9`. A backslash makes the next character literal. */
export function substitute(template: string, captures: Captures): string {
  return template.replace(/\$(\d)|\\(.)/gs, (_, digit?: string, literal?: string) =>
    digit === undefined ? (literal ?? '') : (captures[Number(digit)] ?? ''),
  )
}
