import { createHash } from 'node:crypto'
import type { Vhost } from '../model/config.ts'
import { Refusal } from '../model/refusal.ts'
import { revisionsAfter } from '../store/config.ts'
import type { Database } from '../store/database.ts'
import type { Delta } from '../store/delta.ts'

// A review's id ties a write to what was shown. It is the revision that was tried, and a digest of what
// would change.

function sortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
}

function digestOf({ listeners, main, vhosts }: Delta): string {
  // An import gives a new vhost another id each time, and others' additions shift its position.
  const added = (vhost: Vhost | null) => ({ ...vhost, id: '', position: 0 })
  const changed = [...vhosts.values()].map((one) => (one.before ? one : added(one.after)))
  const parts = [{ listeners, main }, ...changed].map((part) => JSON.stringify(part, sortedKeys))
  return createHash('sha256').update(parts.sort().join('\n')).digest('hex').slice(0, 20)
}

export function reviewIdOf(revision: number, delta: Delta): string {
  return `${revision}-${digestOf(delta)}`
}

export function refuseUnreviewed(reviewId: string, delta: Delta): void {
  if (reviewId.endsWith(`-${digestOf(delta)}`)) return
  const cause = 'This review is out of date: the write would not do just what it showed.'
  throw new Refusal('stale', `${cause} Review it again. Nothing was changed.`)
}

/** The revision that has already made the reviewed change, as when a write is sent twice. */
export async function alreadyApplied(database: Database, reviewId: string) {
  const since = await revisionsAfter(database, parseInt(reviewId))
  return since.findLast(({ delta }) => reviewId.endsWith(`-${digestOf(delta)}`))
}
