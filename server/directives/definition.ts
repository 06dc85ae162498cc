import type { Directive } from '../model/directive.ts'
import type { Source } from '../model/source.ts'
import { InvalidDirective } from './errors.ts'
import type { Context, DirectiveInfo, DirectiveNote } from './info.ts'
import type { Setting, Settings } from './settings.ts'

/** The groups of directives that `AllowOverride` can allow in `.htaccess`. */
export type Override = 'AuthConfig' | 'FileInfo' | 'Indexes' | 'Limit' | 'Options'

/** Where directives may stand and, for `.htaccess`, the overrides of which one must be allowed. */
export interface Placement {
  contexts: readonly Context[]
  overrides?: readonly Override[]
}

export const MAIN: Placement = { contexts: ['server'] }
export const SERVER: Placement = { contexts: ['server', 'vhost'] }
export const NOT_HTACCESS: Placement = { contexts: ['server', 'vhost', 'directory'] }

/** With no overrides named, any one will do. */
export function anywhere(...overrides: Override[]): Placement {
  return { contexts: ['server', 'vhost', 'directory', 'htaccess'], overrides }
}

export function inDirectory(...overrides: Override[]): Placement {
  return { contexts: ['directory', 'htaccess'], overrides }
}

/** The surroundings of the directives being compiled. */
export interface Enclosure {
  settings: Settings
  context: Context
  /** The nearest section that names a path, or the folder of a `.htaccess` file. */
  section: { kind: 'directory' | 'files' | 'location' | 'proxy'; path: string } | null
  /** Inside `<Limit>` or `<LimitExcept>`, whether a method is covered. */
  limit: ((method: string) => boolean) | null
}

/** What a directive can see and change while it is compiled. */
export interface Scope extends Enclosure {
  source: Source
  /** The directive as written, shortened for a step or a message. */
  text: string
  /** For notes alone: what is compiled must hold either way, and ask its request's environment. */
  cgiAllowed: boolean
  /** Makes a path absolute against `ServerRoot`. */
  resolvePath(path: string): string
  /** Compiles a section's children, in this scope or in one that differs as given. */
  compileChildren(changes?: Partial<Enclosure>): void
  note(kind: DirectiveNote['kind'], message: string): void
}

export interface Definition extends Placement, Pick<DirectiveInfo, 'name' | 'syntax' | 'help'> {
  section?: true
  /** The least and the most arguments. */
  args: readonly [number, number]
  /** Whether it guards access or runs scripts, so that its scope is closed if it can't be honoured. */
  guards?: true
  support?: DirectiveInfo['support']
  /** The modules that these arguments need, besides the family's. */
  needs?(args: Directive['args']): string[]
  /** Throws `InvalidDirective` or `Unsupported`. Arguments are bytes (see `toBytes`). */
  compile(args: string[], scope: Scope): void
}

export const ONE = [1, 1] as const
export const TWO = [2, 2] as const
export const MANY = [1, Infinity] as const
/** Apache reads one word after a directive that is `On` or `Off`, so a comment may follow there. */
export const FLAG = [1, Infinity] as const

/** The choice that a word names, in any letter case. */
export function parseChoice<T extends string>(word: string | undefined, choices: readonly T[]): T {
  const choice = choices.find((one) => one.toLowerCase() === word?.toLowerCase())
  if (choice !== undefined) return choice
  throw new InvalidDirective(`"${word ?? ''}" must be one of ${choices.join(', ')}.`)
}

export function parseCount(word: string | undefined): number {
  if (word !== undefined && /^\d+$/.test(word)) return Number(word)
  throw new InvalidDirective(`"${word ?? ''}" must be a whole number.`)
}

type Arguments = Pick<Definition, 'syntax' | 'args' | 'compile'>

/** The argument and effect of a directive that is `On` or `Off`. */
export function flag(key: Setting<boolean>): Arguments {
  return {
    syntax: 'On|Off',
    args: FLAG,
    compile([word], { settings }) {
      settings.set(key, parseChoice(word, ['On', 'Off']) === 'On')
    },
  }
}

export function choice<T extends string>(key: Setting<T>, choices: readonly T[]): Arguments {
  return {
    syntax: choices.join('|'),
    args: ONE,
    compile([word], { settings }) {
      settings.set(key, parseChoice(word, choices))
    },
  }
}

/** The argument and effect of a directive that sets one value. */
export function value<T>(
  key: Setting<T>,
  syntax: string,
  parse: (word: string, scope: Scope) => NoInfer<T>,
): Arguments {
  return {
    syntax,
    args: ONE,
    compile([word = ''], scope) {
      scope.settings.set(key, parse(word, scope))
    },
  }
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, mi: 60_000, h: 3_600_000 }
/** Node's timers fire at once past 24.8 days. */
const LONGEST_MS = 2_000_000_000

/** In milliseconds. A bare number is seconds. */
export function parseDuration(word: string): number {
  const [, count, unit = 's'] = /^(\d+)(ms|s|mi|h)?$/.exec(word.toLowerCase()) ?? []
  if (count) return Math.min(Number(count) * (UNITS[unit] ?? 1), LONGEST_MS)
  throw new InvalidDirective(`"${word}" must be a time, such as 30 or 500ms.`)
}

export function parseTimeout(word: string): number {
  const time = parseDuration(word)
  if (time === 0) throw new InvalidDirective('A time limit must be more than 0.')
  return time
}
