import type { Context, MiddlewareHandler } from 'hono'
import { COMMAND_LINE, type Caller } from '../model/caller.ts'
import { callerOfSession } from '../people/sessions.ts'
import { callerOfToken } from '../people/tokens.ts'
import { Refusal } from '../model/refusal.ts'
import { aRole, includesRole, type Role } from '../model/role.ts'
import { audit } from './audit.ts'
import { limitBody } from './body-limits.ts'
import type { ApiEnv } from './handler.ts'
import { permissionFor } from './permissions.ts'
import type { RouteName } from './routes/index.ts'
import { sessionSecret } from './session-cookie.ts'

/** With no route, the guards of the OpenAPI document and of every unknown path. */
export function guardsFor(route?: RouteName): MiddlewareHandler<ApiEnv>[] {
  if (!route) return [requireCaller]
  const { role, audited } = permissionFor(route)
  const record = [...(audited ? [requireDatabase] : []), audit(route, audited)]
  if (role === 'anyone') return [requireOwnOrigin, limitBody(route), ...record]
  return [requireCaller, ...record, requireRole(role), limitBody(route)]
}

/** Reading the server's disk by path, and following includes there, is the command line's alone. */
export function requireSourceAccess(caller: Caller, source?: { path?: string }): void {
  if (source?.path === undefined || caller.via === 'local') return
  throw new Refusal('forbidden', "Only the command line reads the server's disk. Send the files.")
}

/** Some writes, such as those of password files, wouldn't meet the database until they are done. */
const requireDatabase: MiddlewareHandler<ApiEnv> = (c, next) => {
  const { databaseError } = c.var.deployment
  if (databaseError === null) return next()
  throw new Refusal('database-damaged', databaseError)
}

const requireCaller: MiddlewareHandler<ApiEnv> = async (c, next) => {
  const caller = await callerOf(c)
  if (!caller) throw new Refusal('unauthenticated', 'Sign in, or send a valid API token.')
  c.set('caller', caller)
  return caller.via === 'session' ? requireOwnOrigin(c, next) : next()
}

async function callerOf(c: Context<ApiEnv>): Promise<Caller | null> {
  if (c.env.arrival.via === 'local') return COMMAND_LINE
  const { database } = c.var
  const token = /^Bearer +(\S+)$/i.exec(c.req.header('Authorization') ?? '')?.[1]
  if (token !== undefined) return callerOfToken(database, token)
  const secret = sessionSecret(c)
  return secret === undefined ? null : callerOfSession(database, secret)
}

function requireRole(needed: Role): MiddlewareHandler<ApiEnv> {
  return (c, next) => {
    const { role, via } = c.var.caller
    if (includesRole(role, needed)) return next()
    const held = via === 'token' ? `this token is ${aRole(role)}'s` : `you are ${aRole(role)}`
    throw new Refusal('forbidden', `This needs ${aRole(needed)}, and ${held}.`)
  }
}

/** A site on another port of this host is "same-site", so the cookie's own rule isn't enough. */
const requireOwnOrigin: MiddlewareHandler<ApiEnv> = async (c, next) => {
  const { arrival } = c.env
  const origin = c.req.header('Origin')
  const own = [`http://${c.req.header('Host')}`, `https://${c.req.header('Host')}`]
  if (arrival.via === 'network' && arrival.dashboardUrl) own.push(arrival.dashboardUrl.origin)
  const foreign =
    origin === undefined ? c.req.header('Sec-Fetch-Site')?.endsWith('-site') : !own.includes(origin)
  if (foreign) throw new Refusal('forbidden', "This request's Origin is not the dashboard's.")
  await next()
}
