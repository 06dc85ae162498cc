import { RE2JS } from 're2js'
import { InvalidDirective, Pending, RequestFault } from '../errors.ts'
import { Backtracker, compileProgram, type Program } from './backtracker.ts'
import { MOST_STEPS, type GaveUp, type MatchQueue, type Search } from './match-queue.ts'
import { CASE_BIT, translatePattern, type Translation } from './translate.ts'

/** `$0`, `$1` and so on. A group that took no part is empty. */
export type Captures = string[]

type Match = { start: number; captures: Captures } | null

/** The request that a match is for. */
export interface Matching {
  readonly environment: { readonly matchQueue: MatchQueue }
  /** Whether `Pending` may be thrown. If not, a slow match runs to its limit at once. */
  mayWait: boolean
  /** The steps that this attempt at a decision has spent on slow matches. */
  matchSteps: number
  /** Their results, by subject, for the next attempt. */
  slowMatches: Map<Pattern, Map<string, Match | GaveUp>> | null
}

const NATIVE_STEPS = 2_000_000
/** A match within this many steps isn't slow. */
const QUICK_STEPS = 2000
/** When a request has spent these on slow matches, its next waits in the queue. */
const STEPS_BEFORE_WAITING = 5000
/** What RE2 is reckoned to take. It can't be paused, but its time is linear. */
const STEPS_PER_BYTE = 4

const CAUSES: Record<GaveUp, string> = {
  limit: 'backtracks past its limit',
  overloaded: 'is slow to match, and too many such requests are waiting',
}

/**
 * A PCRE pattern that no subject can make stall. V8's engine runs it where its shape and the
 * subject's length bound the backtracking; else RE2 does, in linear time; else a limit of steps
 * holds. No clock has a say, so the answer depends on neither the load nor earlier requests.
 */
export class Pattern {
  private readonly translation: Translation
  private readonly native: RegExp
  private readonly longestSafe: number
  private fallback: RE2JS | Program | null | undefined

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

  match(subject: string, request?: Matching): Captures | null {
    if (subject.length > this.longestSafe)
      return this.findSlowly(subject, request)?.captures ?? null
    if (this.lacksPrefix(subject)) return null
    const match = this.native.exec(subject)
    return match && this.captures(match)
  }

  /** Replaces the first match, or every match, with a template that may hold `$0` to `$9`. */
  replace(subject: string, template: string, every: boolean, request?: Matching): string {
    let done = ''
    let rest = subject
    do {
      const match = this.find(rest, request)
      if (!match) break
      const { start, captures } = match
      const end = start + (captures[0]?.length ?? 0)
      done += rest.slice(0, start) + substitute(template, captures)
      rest = rest.slice(end)
      if (end === 0) break
    } while (every && rest !== '')
    return done + rest
  }

  /** The captures of named groups, by name. */
  named(captures: Captures): [string, string][] {
    return this.translation.groups.flatMap(({ name }, index): [string, string][] =>
      name === undefined ? [] : [[name, captures[index + 1] ?? '']],
    )
  }

  /** V8 compiles an expression as it first runs it, which a long list of rules is thus spared. */
  private lacksPrefix(subject: string): boolean {
    const { prefix } = this.translation
    if (subject.length < prefix.length) return true
    // The rules of one list tend to start alike.
    for (let at = prefix.length - 1; at >= 0; at--) {
      if ((subject.charCodeAt(at) | CASE_BIT) !== prefix.charCodeAt(at)) return true
    }
    return false
  }

  private find(subject: string, request?: Matching): Match {
    if (subject.length > this.longestSafe) return this.findSlowly(subject, request)
    const match = this.native.exec(subject)
    return match && { start: match.index, captures: this.captures(match) }
  }

  private captures(match: RegExpExecArray): Captures {
    return [match[0], ...this.translation.groups.map(({ key }) => match.groups?.[key] ?? '')]
  }

  private findSlowly(subject: string, request?: Matching): Match {
    // Counts can make a pattern too large to run, which is reported whatever the subject.
    if (this.lacksPrefix(subject) && !this.translation.source.includes('{')) return null
    let result = request?.slowMatches?.get(this)?.get(subject)
    if (result === undefined) {
      result = request?.mayWait ? this.findOrWait(subject, request) : this.findNow(subject)
    }
    if (typeof result !== 'string') return result
    throw new RequestFault(`The pattern ${this.source} ${CAUSES[result]}.`)
  }

  private findNow(subject: string): Match | GaveUp {
    const result = this.search(subject).runTo(MOST_STEPS)
    return result === undefined ? 'limit' : result
  }

  private findOrWait(subject: string, request: Matching): Match {
    const search = this.search(subject)
    const result = search.runTo(Math.max(QUICK_STEPS, STEPS_BEFORE_WAITING - request.matchSteps))
    if (result !== undefined && search.steps <= QUICK_STEPS) return result
    const all = (request.slowMatches ??= new Map() as NonNullable<Matching['slowMatches']>)
    const results = all.get(this) ?? new Map<string, Match | GaveUp>()
    all.set(this, results)
    if (result === undefined) {
      const queued = request.environment.matchQueue.run(() => this.search(subject))
      throw new Pending(queued.then((found) => results.set(subject, found)))
    }
    request.matchSteps += search.steps
    results.set(subject, result)
    return result
  }

  private search(subject: string): Search<Match> {
    if (this.fallback === undefined)
      this.fallback = this.compileLinear() ?? compileProgram(this.translation.source)
    const { fallback, translation } = this
    if (!fallback) throw new RequestFault(`The pattern ${this.source} repeats too much to be run.`)
    return fallback instanceof RE2JS
      ? linearSearch(fallback, subject)
      : countedSearch(new Backtracker(fallback, subject), translation)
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
}

function linearSearch(expression: RE2JS, subject: string): Search<Match> {
  const steps = Math.min(subject.length * STEPS_PER_BYTE, MOST_STEPS)
  return {
    steps,
    runTo(allowed) {
      if (allowed < steps) return undefined
      const matcher = expression.matcher(subject)
      if (!matcher.find()) return null
      const length = matcher.groupCount() + 1
      const captures = Array.from({ length }, (_, index) => matcher.group(index) ?? '')
      return { start: matcher.start(), captures }
    },
  }
}

function countedSearch(run: Backtracker, { groups }: Translation): Search<Match> {
  return {
    get steps() {
      return run.steps
    },
    runTo(allowed) {
      const matches = run.runTo(allowed)
      if (!matches) return matches === false ? null : undefined
      return { start: run.start, captures: [run.text(), ...groups.map(({ key }) => run.text(key))] }
    },
  }
}

/** Fills `$0` to `$9`. A backslash makes the next character literal. */
export function substitute(template: string, captures: Captures): string {
  return template.replace(/\$(\d)|\\(.)/gs, (_, digit?: string, literal?: string) =>
    digit === undefined ? (literal ?? '') : (captures[Number(digit)] ?? ''),
  )
}

/** A shell pattern for the whole subject. With `path`, no wildcard matches a slash. */
export function globPattern(glob: string, { path = true, ignoreCase = false } = {}): Pattern {
  const any = path ? '[^/]' : '.'
  const pcre = glob.replace(/\*+|\?|\[[!^]?\]?[^\]]*\]|\\?./gs, (token) => {
    if (token.startsWith('*')) return `${any}*`
    if (token === '?') return any
    if (token.startsWith('[') && token.length > 2) return token.replace(/^\[!/, '[^')
    return token.replace(/^\\(?=.)/s, '').replace(/\W/g, '\\$&')
  })
  return new Pattern(`^${pcre}$`, ignoreCase)
}
