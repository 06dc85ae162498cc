import { isNamed, type Directive } from '../../model/directive.ts'
import { isRedirectStatus } from '../alias/syntax.ts'
import { reachOfFileTest } from '../expression/syntax.ts'
import { reachOfTemplate, unbounded, VARYING } from '../meaning.ts'
import type { Place, Reach, Rule, Serves } from '../meaning.ts'
import { isInDirectory } from '../sections/syntax.ts'

/** The flags of a `RewriteRule` or a `RewriteCond`, as written: `[L,R=301]` has `L` and `R=301`. */
export function flagsOf({ args }: Pick<Directive, 'args'>): string[] {
  return flagsIn(args[2] ?? '')
}

export function withFlags(line: Directive, flags: string[]): Directive {
  const [first = '', second = ''] = line.args
  return { ...line, args: [first, second, ...(flags.length > 0 ? [`[${flags.join(',')}]`] : [])] }
}

export function flagsIn(list: string): string[] {
  return list
    .replace(/^\[|\]$/g, '')
    .split(',')
    .flatMap((flag) => flag.trim() || [])
}

/** A flag's name in lower case, and its value. */
export function splitFlag(flag: string): [name: string, value: string] {
  const [name = '', ...value] = flag.split('=')
  return [name.toLowerCase(), value.join('=')]
}

const LONG_NAMES = new Map(
  Object.entries({
    backrefnoplus: 'bnp',
    chain: 'c',
    cookie: 'co',
    discardpath: 'dpi',
    env: 'e',
    forbidden: 'f',
    gone: 'g',
    handler: 'h',
    last: 'l',
    next: 'n',
    nocase: 'nc',
    noescape: 'ne',
    nosubreq: 'ns',
    proxy: 'p',
    passthrough: 'pt',
    qsappend: 'qsa',
    qsdiscard: 'qsd',
    qslast: 'qsl',
    redirect: 'r',
    skip: 's',
    type: 't',
  }),
)

/** The short name of a `RewriteRule` flag, given either name in lower case. */
export const shortFlagName = (name: string) => LONG_NAMES.get(name) ?? name

const STATUS_WORDS = new Map(Object.entries({ permanent: 301, seeother: 303 }))

/** The status that a flag sets, if it is R, F or G. */
export function statusOfFlag(name: string, value: string): number | undefined {
  if (name === 'f' || name === 'g') return name === 'f' ? 403 : 410
  if (name !== 'r') return undefined
  return STATUS_WORDS.get(value.toLowerCase()) ?? (/^\d/.test(value) ? parseInt(value, 10) : 302)
}

interface Rewrite {
  /** With its `!`, if it is negated. */
  pattern: string
  output: string
  /** By short name. */
  flags: Map<string, string>
  status: number | null
}

/** Reads the arguments of a `RewriteRule`, even one that is half written. */
export function readRewrite(args: Directive['args']): Rewrite {
  const [pattern = '', output = ''] = args
  const flags = new Map<string, string>()
  let status: number | null = null
  for (const [written, value] of flagsOf({ args }).map(splitFlag)) {
    flags.set(shortFlagName(written), value)
    status = statusOfFlag(shortFlagName(written), value) ?? status
  }
  return { pattern, output, flags, status }
}

const ABSOLUTE =
  /^(?:(?:ajp|balancer|fcgi|ftp|gopher|h2c?|https?|ldap|nntp|scgi|uwsgi|wss?):\/\/|(?:mailto|news|unix):)/i

/** The length of the scheme and its slashes if mod_rewrite takes this for a whole URL, else 0. */
export function schemeLength(text: string): number {
  return ABSOLUTE.exec(text)?.[0].length ?? 0
}

/** Whether a pattern is one of the usual ways to match every path. */
export const matchesEveryPath = (pattern: string) => /^\^?\/?\??\(?(\.[*+]\)?\$?)?$/.test(pattern)

function servedBy({ pattern, output: target, flags, status }: Rewrite): Serves | null {
  if (status !== null && !isRedirectStatus(status)) return { kind: 'refusal', target: `${status}` }
  if (flags.has('p')) return { kind: 'upstream', target }
  if (target === '-') return null
  if (status !== null || schemeLength(target) > 0) return { kind: 'redirect', target }
  return matchesEveryPath(pattern) && /^\/[^$%]*$/.test(target) ? { kind: 'page', target } : null
}

export function rewriteRule(directive: Directive): Rule | null {
  if (!isNamed(directive, 'RewriteRule')) return null
  const rewrite = readRewrite(directive.args)
  const { pattern: path, output: target } = rewrite
  return { family: 'rewrite', path, isPattern: true, target, serves: servedBy(rewrite) }
}

export function rewritePaths(directive: Directive, place: Place): Reach[] {
  if (!isNamed(directive, 'RewriteRule')) return []
  const { output, flags } = readRewrite(directive.args)
  if (flags.has('unsafeprefixstat')) return [unbounded('can lead to any file, by UnsafePrefixStat')]
  if (VARYING.test(flags.get('h') ?? '')) {
    return [unbounded('builds its handler, which may be a socket')]
  }
  if (flags.has('p')) {
    const fixed = /^(unix:[^|]*\||(https?|wss?|balancer|fcgi):\/\/)/i.test(output)
    return fixed
      ? []
      : [unbounded("doesn't write out its upstream's scheme, so it may be a socket")]
  }
  if (flags.has('r') || flags.has('pt') || isInDirectory(place)) return []
  if (output.includes('..')) return reachOfTemplate(output)
  // The result is a file path only if its first folder is written out, and exists.
  const first = /^\/[^/?$%\\]+/.exec(output)?.[0]
  return first && place.exists(first) ? reachOfTemplate(output.replace(/\?.*/s, '')) : []
}

/** Null unless it is a `RewriteCond` whose pattern is a test such as `-f`. */
export function conditionPaths(directive: Directive, place: Place): Reach[] | null {
  const [input = '', pattern = ''] = directive.args
  const tests = isNamed(directive, 'RewriteCond') && /^!?-[dfsxhlLF]$/.test(pattern)
  return tests ? reachOfFileTest(input, place) : null
}
