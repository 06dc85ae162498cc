import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { routes } from '../../server/api/routes/index.ts'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'

const login = { name: 'ann', password: 'a long enough password' }
let hostyard: Hostyard
let setupToken: string

/** A request with no token. */
function send(
  method: string,
  path: string,
  { json, headers, ...rest }: Record<string, never> = {},
) {
  return rawRequest({
    port: hostyard.adminPort,
    host: `127.0.0.1:${hostyard.adminPort}`,
    method,
    target: `/api/v1${path}`,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: json && JSON.stringify(json),
    ...rest,
  })
}

async function signIn(json = login) {
  return { Cookie: (await send('POST', '/session', { json })).headers['set-cookie'].split(';')[0] }
}

beforeAll(async () => {
  hostyard = await Hostyard.start({ flags: ['--dashboard-url', 'https://yard.test'] })
  expect(hostyard.output).toContain('https://yard.test/setup/?token=')
  setupToken = /token=(\S+)/.exec(hostyard.output)[1]
  const setUp = (token: string, more = {}) =>
    send('POST', '/setup', { json: { ...login, token, ...more } })
  expect((await setUp('wrong')).status).toBe(403)
  expect((await setUp(setupToken, { password: 'short' })).status).toBe(422)
  expect((await setUp(setupToken)).status).toBe(201)
})
afterAll(() => hostyard.stop())

it('lets the setup link be used once, and prints no other', async () => {
  const json = { ...login, name: 'eve', token: setupToken }
  expect((await send('POST', '/setup', { json })).status).toBe(403)
  await hostyard.kill()
  await hostyard.serve()
  expect((await send('GET', '/setup')).body).toBe('{"needed":false}')
  expect(hostyard.output).not.toContain('token=')
})

it('answers 401 on every route but those for signing in and for probes', async () => {
  const open = []
  const others = [
    { method: 'get', path: '/openapi.json' },
    { method: 'get', path: '/unknown' },
  ]
  for (const { method, path } of [...Object.values(routes), ...others]) {
    const headers = { Authorization: 'Bearer hy_wrong' }
    const target = path.replace(/\{\w+\}/g, '1')
    const statuses = [
      (await send(method.toUpperCase(), target)).status,
      (await send(method.toUpperCase(), target, { headers })).status,
    ]
    if (statuses.some((status) => status !== 401)) open.push(`${method} ${path}`)
  }
  expect(open).toEqual(['get /setup', 'post /setup', 'post /session', 'get /health', 'get /ready'])
})

it('signs in with a cookie that scripts and other sites never get, and out again', async () => {
  const cookie = (await send('POST', '/session', { json: login })).headers['set-cookie']
  expect(cookie).toMatch(/HttpOnly.*SameSite=Strict/)
  const headers = { Cookie: cookie.split(';')[0] }
  expect((await send('GET', '/session', { headers })).body).toContain('"ann"')
  await send('DELETE', '/session', { headers })
  expect((await send('GET', '/session', { headers })).status).toBe(401)
})

it("refuses a cookie that comes from another origin, a site's port included", async () => {
  const cookie = await signIn()
  const from = async (headers: object) => {
    const request = { json: { edits: [] }, headers: { ...cookie, ...headers } }
    return (await send('POST', '/changes', request)).status
  }
  expect(await from({ Origin: hostyard.url })).toBe(200)
  expect(await from({ Origin: 'https://yard.test' })).toBe(200)
  expect(await from({ Origin: 'http://127.0.0.1:8080' })).toBe(403)
  expect(await from({ Origin: 'null' })).toBe(403)
  expect(await from({ 'Sec-Fetch-Site': 'same-site' })).toBe(403)
})

it("refuses a Host that is not the dashboard's", async () => {
  const headers = { Authorization: `Bearer ${hostyard.token}` }
  const as = async (host: string) => (await send('GET', '/status', { host, headers })).status
  expect([await as('localhost:1'), await as('[::1]'), await as('yard.test')]).toEqual([
    200, 200, 200,
  ])
  expect([await as('rebound.test'), await as('127.0.0.1.rebound.test')]).toEqual([403, 403])
  expect((await rawRequest({ port: hostyard.adminPort, host: 'rebound.test' })).status).toBe(403)
})

it('stops a client after ten failed attempts, even sent at once, and no other client', async () => {
  const client = '127.0.0.2'
  const json = { ...login, password: 'a wrong guess' }
  const guesses = Array.from({ length: 12 }, () => send('POST', '/session', { json, client }))
  const statuses = (await Promise.all(guesses)).map(({ status }) => status).sort()
  expect(statuses).toEqual([...Array(10).fill(401), 429, 429])
  const right = await send('POST', '/session', { json: login, client })
  expect([right.status, Number(right.headers['retry-after']) > 0]).toEqual([429, true])
  expect((await send('POST', '/session', { json: login })).status).toBe(200)
})

it('reads no large body from a stranger', async () => {
  const json = { ...login, padding: 'x'.repeat(20_000) }
  expect((await send('POST', '/session', { json })).status).toBe(413)
})

it('makes and revokes tokens, and stores no secret as it is', async () => {
  const { id, token } = (await hostyard.call('POST', '/tokens', { name: 'deploy' })).body
  const headers = { Authorization: `Bearer ${token}` }
  expect((await send('GET', '/session', { headers })).body).toContain('"deploy"')
  const session = (await signIn()).Cookie.split('=')[1]
  const files = readdirSync(hostyard.dataDir).filter((name) => name.startsWith('hostyard.db'))
  const stored = files.map((name) => readFileSync(join(hostyard.dataDir, name), 'latin1')).join('')
  expect(stored).toContain('$argon2id$')
  for (const secret of [token, session, login.password]) expect(stored.includes(secret)).toBe(false)
  await hostyard.call('DELETE', `/tokens/${id}`)
  expect((await send('GET', '/session', { headers })).status).toBe(401)
})

it('ends the other sessions when a password changes', async () => {
  const [headers, other] = [await signIn(), await signIn()]
  const change = (current: string) =>
    send('PUT', '/session/password', { headers, json: { current, password: 'a newer password' } })
  expect((await change('not my password')).status).toBe(422)
  expect((await change(login.password)).status).toBe(204)
  expect((await send('GET', '/session', { headers: other })).status).toBe(401)
  expect((await send('POST', '/session', { json: login })).status).toBe(401)
  login.password = 'a newer password'
  expect((await send('GET', '/session', { headers: await signIn() })).status).toBe(200)
})
