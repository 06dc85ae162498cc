import type { ReactNode } from 'react'
import type { Check } from '../../server/model/check.ts'
import type { Edit } from '../../server/model/edit.ts'
import type { Applied, Outcome, Review } from '../../server/model/review.ts'
import { api, read } from '../api/client.ts'

/** The query string that every write to the config takes. */
export interface WriteFlags {
  dryRun?: 'true'
  force?: 'true'
  updatePins?: 'true'
  message?: string
  reviewed?: string
  choices?: string
}

/** Edits of a draft that a write builds on. They go live with it, and then leave the draft. */
export interface Drafted {
  id: string
  edits: Edit[]
}

/** Only a list of edits can go into the draft. Anything else, such as a rollback, gives `send`. */
export type WriteSource = (
  { edits: Edit[]; drafted?: Drafted } | { send: (query: WriteFlags) => Promise<Outcome> }
) & {
  /** Tries the requests that the write is for. The review waits for it, and shows those that fail. */
  check?: () => Promise<Check[]>
}

export type CheckedReview = Review & { checks: Check[] }

export type Write = WriteSource & {
  title: string
  /** The revision's message, until the person types another. */
  message?: string
  /** Shown above the review. */
  note?: ReactNode
  onApplied?: (applied: Applied) => unknown
  onDrafted?: () => unknown
}

function send(write: WriteSource, query: WriteFlags): Promise<Outcome> {
  if ('send' in write) return write.send(query)
  const edits = [...(write.drafted?.edits ?? []), ...write.edits]
  return read(api.changes.$post({ query, json: { edits } }))
}

export async function tryWrite(write: WriteSource, choices?: string): Promise<CheckedReview> {
  const [outcome, checks = []] = await Promise.all([
    send(write, { dryRun: 'true', choices }),
    write.check?.().catch((error: Error): Check[] => {
      return [
        { outcome: 'fails', message: `It couldn't be checked. ${error.message}`, request: null },
      ]
    }),
  ])
  if (!outcome.dryRun) throw new Error('The server applied a dry run.')
  return { ...outcome, checks }
}

export async function applyWrite(write: WriteSource, flags: WriteFlags): Promise<Applied> {
  const outcome = await send(write, flags)
  if (outcome.dryRun) throw new Error('The server applied nothing.')
  return outcome
}
