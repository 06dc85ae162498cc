import type { Context, MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { Refusal } from '../control/refusal.ts'
import type { ApiEnv, Caller } from './handler.ts'
import type { RouteName } from './routes/index.ts'
import { sessionSecret } from './session-cookie.ts'

/** Who may call what is decided here alone. A route that isn't named needs a caller. */
const OPEN_TO_ANYONE: readonly RouteName[] = ['getSetup', 'setUp', 'signIn']

const KIB = 1024

export function guardsFor(route?: RouteName): MiddlewareHandler<ApiEnv>[] {
  if (route && OPEN_TO_ANYONE.includes(route)) return [requireOwnOrigin, limitBody(16 * KIB)]
  // The largest config, 32 MiB, must fit as Base64.
  return [requireCaller, limitBody(64 * KIB * KIB)]
}

/** Reading the server's disk by path, and following includes there, is the command line's alone. */
export function requireSourceAccess(caller: Caller, source?: { path?: string }): void {
  if (source?.path === undefined || caller.via === 'local') return
  throw new Refusal('forbidden', "Only the command line reads the server's disk. Send the files.")
}

const requireCaller: MiddlewareHandler<ApiEnv> = async (c, next) => {
  const caller = await callerOf(c)
  if (!caller) throw new Refusal('unauthenticated', 'Sign in, or send a valid API token.')
  c.set('caller', caller)
  return caller.via === 'session' ? requireOwnOrigin(c, next) : next()
}

async function callerOf(c: Context<ApiEnv>): Promise<Caller | null> {
  if (c.env.arrival.via === 'local') return { name: 'command line', via: 'local' }
  const token = /^Bearer +(\S+)$/i.exec(c.req.header('Authorization') ?? '')?.[1]
  const secret = sessionSecret(c)
  if (token !== undefined) {
    const name = await c.var.accounts.nameOfToken(token)
    return name === null ? null : { name, via: 'token' }
  }
  const name = secret === undefined ? null : await c.var.accounts.nameOfSession(secret)
  return name === null ? null : { name, via: 'session' }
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

function limitBody(maxSize: number): MiddlewareHandler<ApiEnv> {
  return bodyLimit({
    maxSize,
    onError: () => {
      throw new Refusal('too-large', `The request's body is past the limit of ${maxSize} bytes.`)
    },
  })
}
