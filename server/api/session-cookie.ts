import type { Context } from 'hono'
import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import { SESSION_SECONDS } from '../people/sessions.ts'
import type { ApiEnv } from './handler.ts'

const PATH = '/api/v1'

/** Browsers share cookies among ports, and two Hostyards on one host must not share this one. */
function cookieName(c: Context<ApiEnv>): string {
  return `hostyard_session_${new URL(c.req.url).port}`.replace(/_$/, '')
}

export function sessionSecret(c: Context<ApiEnv>): string | undefined {
  return getCookie(c, cookieName(c))
}

export function keepSession(c: Context<ApiEnv>, secret: string): void {
  setCookie(c, cookieName(c), secret, {
    path: PATH,
    httpOnly: true,
    sameSite: 'Strict',
    secure: [c.req.url, c.req.header('Origin')].some((url) => url?.startsWith('https:')),
    maxAge: SESSION_SECONDS,
  })
}

export function forgetSession(c: Context<ApiEnv>): void {
  deleteCookie(c, cookieName(c), { path: PATH })
}
