import type { Source } from '../../model/source.ts'
import { toBytes } from '../bytes.ts'
import { MANY, NOT_HTACCESS, parseChoice, SERVER, value } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { hasModule } from '../modules.ts'
import { setting, type Settings } from '../settings.ts'
import type { ErrorEntry } from '../stop.ts'
import { LEVELS } from './entry.ts'
import { logPath } from './log-path.ts'

/** With no path, Hostyard's own error log stands in. */
export const errorLog = setting<{ path: string | null; source: Source } | null>(null)

const EVERY_MODULE = ''
/** By module. A level with no module also drops those that came before it. */
const levels = setting(new Map<string, number>(), (outer, inner) =>
  inner.has(EVERY_MODULE) ? inner : new Map([...outer, ...inner]),
)

export function isLogged(settings: Settings, { module, level }: ErrorEntry): boolean {
  const set = settings.get(levels)
  const limit = set.get(module) ?? set.get(EVERY_MODULE) ?? LEVELS.indexOf('warn')
  return LEVELS.indexOf(level) <= limit
}

/** What the error log is told of a request that failed, if anything. */
export function failureEntry({ visit: { failure } }: Exchange): ErrorEntry | undefined {
  if (!failure) return undefined
  const { status, reason, entry } = failure
  if (entry || status === 401 || status === 407) return entry
  const level = status === 403 || status >= 500 ? 'error' : 'info'
  return { module: 'hostyard', level, message: toBytes(reason) }
}

function splitLevel(word: string): [module: string, level: string] {
  const colon = word.lastIndexOf(':')
  const module = word.slice(0, Math.max(colon, 0)).replace(/^mod_|\.c$|_module$/g, '')
  return [module, word.slice(colon + 1)]
}

export const errorLogging: Family = {
  module: 'core',
  directives: [
    {
      name: 'ErrorLog',
      ...SERVER,
      help: 'The file that takes the reasons of failed requests, and the errors of scripts.',
      ...value(errorLog, 'file', (word, scope) => ({
        path: logPath(word, scope, 'error'),
        source: scope.source,
      })),
    },
    {
      name: 'LogLevel',
      ...NOT_HTACCESS,
      syntax: '[module:]level …',
      help: 'How much goes into the error log. At info, missing files do too.',
      args: MANY,
      needs: (words) =>
        words
          .map((word) => splitLevel(word)[0])
          .filter((module) => hasModule(`${module}_module`) && !/^(core|http)$/.test(module))
          .map((module) => `mod_${module}`),
      compile(words, { settings }) {
        for (const [module, level] of words.map(splitLevel)) {
          const limit = LEVELS.indexOf(parseChoice(level, LEVELS))
          if (module === EVERY_MODULE) settings.set(levels, new Map())
          settings.put(levels, module, limit)
        }
      },
    },
  ],
}
