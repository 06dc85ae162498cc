import type { Context, MiddlewareHandler } from 'hono'
import { creditOf } from '../model/caller.ts'
import { addAuditEntry } from '../store/audit.ts'
import type { ApiEnv } from './handler.ts'

const LONGEST_TEXT = 500

interface Note {
  actor?: string
  detail?: string
  /** Set for a dry run, which does nothing. */
  idle?: boolean
}

const notes = new WeakMap<object, Note>()

/** Tells the audit log what the path doesn't. It must never be given a secret. */
export function noteForAudit(c: Context<ApiEnv>, note: Note): void {
  notes.set(c, { ...notes.get(c), ...note })
}

export function clientIpOf({ env: { arrival } }: Context<ApiEnv>): string | null {
  return arrival.via === 'network' ? arrival.clientIp : null
}

/** Records a call that did something, and any call that was refused for who made it. */
export function audit(action: string, audited: boolean): MiddlewareHandler<ApiEnv> {
  return async (c, next) => {
    await next()
    const { status, ok } = c.res
    const note = notes.get(c)
    const caller = c.get('caller') as ApiEnv['Variables']['caller'] | undefined
    const { author: actor, token } = caller
      ? creditOf(caller)
      : { author: note?.actor, token: null }
    const refused = status === 401 || status === 403
    const asksForCode = c.error && 'code' in c.error && c.error.code === 'code-needed'
    if (actor === undefined || asksForCode || !(refused || (ok && audited && !note?.idle))) return
    await addAuditEntry(c.var.database, {
      actor,
      token,
      via: caller?.via ?? 'session',
      ip: clientIpOf(c),
      action,
      target: `${c.req.method} ${new URL(c.req.url).pathname.slice('/api/v1'.length, LONGEST_TEXT)}`,
      detail: (c.error?.message ?? note?.detail ?? '').slice(0, LONGEST_TEXT),
      refused,
    }).catch((error: Error) => {
      // What was done stands, so the answer must say so.
      console.error(`The audit log lacks ${action} by ${actor}: ${error.message}`)
    })
  }
}
