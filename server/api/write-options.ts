import type { Context } from 'hono'
import { creditOf, isConfined } from '../model/caller.ts'
import { Refusal } from '../model/refusal.ts'
import type { WriteOptions } from '../changes/write.ts'
import { noteForAudit } from './audit.ts'
import type { ApiEnv } from './handler.ts'
import type { WriteQuery } from './routes/parts.ts'

export function etag(revision: number): { ETag: string } {
  return { ETag: `"${revision}"` }
}

/**
 * `lastChange` gives the revision that last changed the route's subject, by default the whole config.
 * `If-Match` holds if it names that revision or a later one.
 */
export function writeOptions(
  c: Context<ApiEnv>,
  { dryRun, force, updatePins, message, reviewed }: WriteQuery,
  lastChange = () => c.var.stored.revision,
): WriteOptions {
  const precondition = () => {
    const changed = lastChange()
    const tags = c.req.header('If-Match')?.split(',') ?? ['*']
    const holds = (tag: string) => {
      const seen = Number(/^(?:W\/)?"?(\d+)"?$/.exec(tag)?.[1])
      return tag === '*' || (seen >= changed && seen <= c.var.stored.revision)
    }
    if (tags.some((tag) => holds(tag.trim()))) return
    const cause = `If-Match is stale: this was last changed in revision ${changed}.`
    throw new Refusal('stale', `${cause} Fetch it again. Nothing was changed.`)
  }
  const { caller } = c.var
  noteForAudit(c, { idle: dryRun })
  return {
    ...creditOf(caller),
    confined: isConfined(caller),
    dryRun,
    force,
    updatePins,
    message,
    reviewed,
    precondition,
    onCommit: (made) => noteForAudit(c, { detail: `Revision ${made.id}: ${made.message}` }),
  }
}
