import type { ReactNode } from 'react'
import type { Edit } from '../../server/model/edit.ts'
import type { Applied, Outcome, Review } from '../../server/model/review.ts'
import { api, read } from '../api/client.ts'

/** The query string that every write to the config takes. */
export interface WriteFlags {
  dryRun?: 'true'
  force?: 'true'
  updatePins?: 'true'
  message?: string
}

/** Only a list of edits can go into the draft. Anything else, such as a rollback, gives `send`. */
export type WriteSource = { edits: Edit[] } | { send: (query: WriteFlags) => Promise<Outcome> }

export type Write = WriteSource & {
  title: string
  /** The revision's message, until the person types another. */
  message?: string
  /** Shown above the review. */
  note?: ReactNode
  /** Picks the draft's edits that this write already holds, and so takes the place of. */
  supersedes?: (edit: Edit) => boolean
  onApplied?: (applied: Applied) => unknown
  onDrafted?: () => unknown
}

function send(write: WriteSource, query: WriteFlags): Promise<Outcome> {
  if ('send' in write) return write.send(query)
  return read(api.changes.$post({ query, json: { edits: write.edits } }))
}

export async function tryWrite(write: WriteSource): Promise<Review> {
  const outcome = await send(write, { dryRun: 'true' })
  if (!outcome.dryRun) throw new Error('The server applied a dry run.')
  return outcome
}

export async function applyWrite(write: WriteSource, flags: WriteFlags): Promise<Applied> {
  const outcome = await send(write, flags)
  if (outcome.dryRun) throw new Error('The server applied nothing.')
  return outcome
}
