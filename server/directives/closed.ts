import type { Scope } from './definition.ts'
import type { Family } from './family.ts'
import { setting } from './settings.ts'
import { stop, type Stop } from './stop.ts'

/** Once set, no inner scope can lift it. */
export const closure = setting<Stop | null>(null, (outer) => outer)

/** Reports a directive that can't be honoured, and gives the answer for the requests it covers. */
export function failClosed(scope: Scope, status: 403 | 503, cause: string): Stop {
  scope.note('fails-closed', `${scope.text}: ${cause} What it covers answers ${status}.`)
  return stop(status, `${scope.text} can't be honoured. ${cause}`, scope.source)
}

/** Refuses every request in the scope. */
export function closeScope({ settings }: Pick<Scope, 'settings'>, answer: Stop): void {
  if (!settings.has(closure)) settings.set(closure, answer)
}

export const closed: Family = {
  module: 'core',
  directives: [],
  access: ({ settings }) => settings.get(closure) ?? undefined,
}
