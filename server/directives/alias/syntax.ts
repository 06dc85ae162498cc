import { isNamed, type Directive } from '../../model/directive.ts'
import { reachOfTemplate, type Place, type Reach, type Rule } from '../meaning.ts'

export const redirectNames = ['Redirect', 'RedirectMatch', 'RedirectPermanent', 'RedirectTemp']

export interface Redirect {
  pattern: boolean
  status: number
  /** Null inside a section that gives the path. */
  from: string | null
  /** Empty with a status that takes no URL. */
  to: string
}

const STATUS_WORDS = new Map(
  Object.entries({ permanent: 301, temp: 302, seeother: 303, gone: 410 }),
)

function parseStatus(word = ''): number | undefined {
  return STATUS_WORDS.get(word.toLowerCase()) ?? (/^\d/.test(word) ? parseInt(word, 10) : undefined)
}

export function isRedirectStatus(status: number): boolean {
  return status >= 300 && status < 400
}

/** Reads one that is half written too. `words` counts its arguments besides the status. */
export function readRedirect(directive: Directive): Redirect & { words: number } {
  const fixed = isNamed(directive, 'RedirectPermanent', 'RedirectTemp')
  const given = fixed ? undefined : parseStatus(directive.args[0])
  const status = given ?? (isNamed(directive, 'RedirectPermanent') ? 301 : 302)
  const rest = directive.args.slice(given === undefined ? 0 : 1)
  const words = rest.length
  const to = isRedirectStatus(status) ? (rest.pop() ?? '') : ''
  return { pattern: isNamed(directive, 'RedirectMatch'), status, from: rest[0] ?? null, to, words }
}

/** The directive with some of its parts changed. A status keeps its spelling while it stays. */
export function writeRedirect(directive: Directive, change: Partial<Redirect>): Directive {
  const { pattern, status, from, to } = { ...readRedirect(directive), ...change }
  const [written = ''] = directive.args
  const args = [parseStatus(written) === status ? written : String(status)]
  if (from !== null) args.push(from)
  if (isRedirectStatus(status)) args.push(to)
  return { ...directive, name: pattern ? 'RedirectMatch' : 'Redirect', args }
}

/** Of `Alias`, `ScriptAlias` and their `Match` forms. `from` is null inside a `<Location>`. */
export function readAlias(args: readonly string[]): { from: string | null; to: string } {
  const [first = '', second] = args
  return second === undefined ? { from: null, to: first } : { from: first, to: second }
}

/** An alias's file path, unless it is absolute or starts with a capture, is under `ServerRoot`. */
export function aliasRoot(to: string, place: Pick<Place, 'resolvePath'>): string {
  return /^[/$]/.test(to) ? to : place.resolvePath(to)
}

const isAlias = ({ name }: Directive) => /^(Script)?Alias(Match)?$/i.test(name)

export function aliasRule(directive: Directive): Rule | null {
  if (isAlias(directive)) {
    const { from, to: target } = readAlias(directive.args)
    const isPattern = /Match$/i.test(directive.name)
    const kind = (isPattern || from === null) && !/[$%]/.test(target) ? 'page' : 'folder'
    return { family: 'alias', path: from, isPattern, target, serves: { kind, target } }
  }
  if (!isNamed(directive, ...redirectNames)) return null
  const { pattern, status, from, to } = readRedirect(directive)
  const serves = isRedirectStatus(status)
    ? ({ kind: 'redirect', target: to } as const)
    : ({ kind: status < 300 ? 'page' : 'refusal', target: String(status) } as const)
  return { family: 'redirect', path: from, isPattern: pattern, target: to, serves }
}

export function aliasPaths(directive: Directive, place: Place): Reach[] {
  if (!isAlias(directive)) return []
  const { from, to } = readAlias(directive.args)
  if (from === null) return reachOfTemplate(to)
  const root = aliasRoot(to, place)
  // "Alias /a/ /srv/www" makes /srv/www-private of /a/-private.
  const runsOn = !/Match$/i.test(directive.name) && from.endsWith('/') && !root.endsWith('/')
  return reachOfTemplate(runsOn ? `${root}$1` : root)
}
