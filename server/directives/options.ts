import { anywhere, MANY, parseChoice, type Override } from './definition.ts'
import { InvalidDirective } from './errors.ts'
import type { Family } from './family.ts'
import { setting, type Settings } from './settings.ts'

const BITS = {
  None: 0,
  Indexes: 1,
  IncludesNOEXEC: 2,
  Includes: 2,
  FollowSymLinks: 4,
  ExecCGI: 8,
  SymLinksIfOwnerMatch: 16,
  MultiViews: 32,
  All: 15,
}
type Option = keyof typeof BITS
const OPTION_NAMES = Object.keys(BITS) as Option[]

/** With a null `base`, only signed words were given, and they change what is inherited. */
interface Options {
  base: number | null
  add: number
  remove: number
}

const options = setting<Options>({ base: null, add: 0, remove: 0 }, (outer, inner) =>
  inner.base === null
    ? {
        base: outer.base,
        add: (outer.add & ~inner.remove) | inner.add,
        remove: (outer.remove & ~inner.add) | inner.remove,
      }
    : inner,
)

export function hasOption(settings: Settings, option: Option): boolean {
  const { base, add, remove } = settings.get(options)
  return ((((base ?? BITS.FollowSymLinks) & ~remove) | add) & BITS[option]) !== 0
}

/** What `AllowOverride` lets a `.htaccess` file hold. */
export interface Overrides {
  groups: Override[]
  /** The options that it may set, as bits. */
  options: number
  /** Which kinds of mistake are skipped, where they would give 500. */
  forgives: { override: boolean; unknown: boolean }
}

const GROUPS: Override[] = ['AuthConfig', 'FileInfo', 'Indexes', 'Limit', 'Options']

export const overrides = setting<Overrides | null>(null)
/** Directives that `AllowOverrideList` allows, in lower case. */
export const overrideList = setting<string[]>([])

export function optionBits(word: string): number {
  return BITS[parseChoice(word.replace(/^[+-]/, ''), OPTION_NAMES)]
}

function parseOverrides(words: string[]): Overrides | null {
  const result: Overrides = {
    groups: [],
    options: ~0,
    forgives: { override: false, unknown: false },
  }
  for (const word of words) {
    const [name, list] = word.split('=')
    const choice = parseChoice(name, [...GROUPS, 'All', 'None', 'Nonfatal'])
    if (choice === 'Nonfatal') {
      const which = parseChoice(list, ['Override', 'Unknown', 'All'])
      result.forgives = { override: which !== 'Unknown', unknown: which !== 'Override' }
    } else if (choice === 'All' || choice === 'None') {
      result.groups = choice === 'All' ? [...GROUPS] : []
    } else result.groups.push(choice)
    if (choice === 'Options' && list !== undefined) {
      result.options = list.split(',').reduce((bits, option) => bits | optionBits(option), 0)
    }
  }
  return result.groups.length > 0 ? result : null
}

export const directoryOptions: Family = {
  module: 'core',
  directives: [
    {
      name: 'Options',
      ...anywhere('Options'),
      syntax: '[+|-]option …',
      help: 'Turns directory listings, symlinks and scripts on or off.',
      args: [0, Infinity],
      compile(words, scope) {
        const signed = words.map((word) => /^[+-]/.test(word))
        const afterAllOrNone =
          /^(all|none)$/i.test(words[0] ?? '') && signed.slice(1).every(Boolean)
        if (signed.includes(true) && signed.includes(false) && !afterAllOrNone) {
          const cause = 'Either every option has a + or a -, or none has.'
          throw new InvalidDirective(cause, 'mixed-options')
        }
        const own = scope.settings.own(options, () => ({ base: null, add: 0, remove: 0 }))
        if (signed[0] === false) Object.assign(own, { base: 0, add: 0, remove: 0 })
        for (const word of words) {
          const bits = optionBits(word)
          if (word.startsWith('-')) {
            own.remove |= bits
            own.add &= ~bits
          } else if (word.startsWith('+')) {
            own.add |= bits
            own.remove &= ~bits
          } else own.base = (own.base ?? 0) | bits
        }
        if (words.some((word) => /^\+?multiviews$/i.test(word))) {
          scope.note('no-effect', 'The option MultiViews has no effect: a URL must name its file.')
        }
      },
    },
    {
      name: 'AllowOverride',
      contexts: ['directory'],
      syntax: 'All|None|group …',
      help: 'Which directives a .htaccess file may hold. With None, such files are not read.',
      args: [0, Infinity],
      compile(words, { settings }) {
        settings.set(overrides, parseOverrides(words))
      },
    },
    {
      name: 'AllowOverrideList',
      contexts: ['directory'],
      syntax: 'None|directive …',
      help: 'Single directives that a .htaccess file may hold.',
      args: MANY,
      compile(words, { settings }) {
        const names = words.map((word) => word.toLowerCase())
        settings.set(
          overrideList,
          names.filter((name) => name !== 'none'),
        )
      },
    },
  ],
}
