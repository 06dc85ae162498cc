import { toText } from '../bytes.ts'
import type { Scope } from '../definition.ts'

export const DISCARD = '/dev/null'

/** The paths by which containers name the standard output and error, and their descriptors. */
export const STREAMS = new Map([
  ['/dev/stdout', 1],
  ['/proc/self/fd/1', 1],
  ['/dev/stderr', 2],
  ['/proc/self/fd/2', 2],
])

/** Why a log's argument names no file that could be written, if it doesn't. */
function whyNoFile(word: string): string | null {
  if (word.startsWith('|')) return 'Hostyard runs no piped logs'
  if (/^syslog(:|$)/i.test(word)) return "Hostyard doesn't write to syslog"
  const variable = /\$\{[^}]+\}/.exec(word)?.[0]
  return variable ? `${variable} has no value` : null
}

/** The absolute path of a log, as text, or null if Hostyard's own log must take its lines. */
export function logPath(word: string, scope: Scope, own: 'access' | 'error'): string | null {
  if (word === DISCARD) return word
  const why = whyNoFile(word)
  if (why === null) return toText(scope.resolvePath(word))
  const instead = `logs/${own}.log in the data directory takes its lines`
  scope.note('no-effect', `${scope.text}: ${why}, so ${instead}.`)
  return null
}
