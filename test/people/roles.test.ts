import { afterAll, beforeAll, expect, it } from 'vitest'
import { PERMISSIONS, permissionFor } from '../../server/api/permissions.ts'
import { routes } from '../../server/api/routes/index.ts'
import { Hostyard } from '../support/hostyard.ts'
import { anonymous, bearing, newUser, PASSWORD, signIn, withToken } from './logins.ts'

let hostyard: Hostyard
let ada: Awaited<ReturnType<typeof newUser>>

beforeAll(async () => {
  hostyard = await Hostyard.start()
  const first = await hostyard.call('POST', '/users', { name: 'eve', role: 'viewer' })
  expect(first.body.detail).toContain('The first user must be an admin')
  ada = await newUser(hostyard, 'ada', 'admin')
})
afterAll(() => hostyard.stop())

it('names every route in the table, and takes any other for an admin’s', () => {
  expect(Object.keys(PERMISSIONS).sort()).toEqual(Object.keys(routes).sort())
  expect(permissionFor('newRoute').role).toBe('admin')
})

it.each([
  ['viewer', ['editor', 'admin']],
  ['editor', ['admin']],
  ['admin', []],
])('holds a token of the role %s to the table on every route', async (role, above) => {
  const { token } = (await hostyard.call('POST', '/tokens', { name: role, role })).body
  for (const [name, { method, path }] of Object.entries(routes)) {
    // With no body and no such id, a call that is let in changes nothing.
    const query = name === 'replaceConfig' ? '?dryRun' : ''
    const response = await fetch(`${hostyard.url}/api/v1${path.replace(/\{\w+\}/g, '0')}${query}`, {
      method: method.toUpperCase(),
      headers: { Authorization: `Bearer ${token}` },
    })
    const refused = response.status === 403 && /^This needs/.test((await response.json()).detail)
    if (!response.bodyUsed) await response.body?.cancel()
    expect(refused, name).toBe(above.includes(PERMISSIONS[name].role))
    expect(response.status, name).not.toBe(500)
  }
})

it('leaves a viewer only their own login and questions, among the routes that take input', () => {
  const open = Object.entries(routes)
    .filter(([name, { method }]) => method !== 'get' && PERMISSIONS[name].role === 'viewer')
    .map(([, { path }]) => path)
    .filter((path) => !/^\/(session|tokens|two-factor)/.test(path))
  const questions = ['/check', '/pins/test', '/preview', '/text/parse', '/text/render', '/trace']
  expect(open.sort()).toEqual(questions)
})

it('refuses the setup link once a user has been added another way', async () => {
  const token = /token=(\S+)/.exec(hostyard.output)[1]
  const json = { token, name: 'eve', password: PASSWORD }
  expect((await anonymous(hostyard)('POST', '/setup', json)).status).toBe(403)
})

it('applies a new role at once, to sessions and tokens, and ends both with the user', async () => {
  const ed = await newUser(hostyard, 'ed', 'editor')
  expect((await ed.call('POST', '/tokens', { name: 'up', role: 'admin' })).status).toBe(403)
  const script = bearing(hostyard, (await ed.call('POST', '/tokens', { name: 'ci' })).body.token)
  const statuses = () =>
    Promise.all(
      [ed.call, script].map(async (call) => (await call('POST', '/changes', { edits: [] })).status),
    )
  expect(await statuses()).toEqual([200, 200])
  expect((await script('POST', '/tokens', { name: 'child' })).status).toBe(403)
  await ada.call('PATCH', `/users/${ed.id}`, { role: 'viewer' })
  expect(await statuses()).toEqual([403, 403])
  await ada.call('DELETE', `/users/${ed.id}`)
  expect(await statuses()).toEqual([401, 401])
})

it('keeps the last admin, even when two step down at once', async () => {
  const bo = await newUser(hostyard, 'bo', 'admin')
  const both = [bo, ada].map(({ id }) => hostyard.call('PATCH', `/users/${id}`, { role: 'editor' }))
  expect((await Promise.all(both)).map(({ status }) => status).sort()).toEqual([200, 409])
  await hostyard.call('PATCH', `/users/${ada.id}`, { role: 'admin' })
  expect((await hostyard.call('DELETE', `/users/${bo.id}`)).status).toBe(204)
  expect((await hostyard.call('DELETE', `/users/${ada.id}`)).body.code).toBe('last-admin')
})

it("shows and ends one's own sessions and tokens, and for an admin everyone's", async () => {
  const vi = await newUser(hostyard, 'vi', 'viewer')
  const other = await signIn(hostyard, 'vi')
  const own = (await vi.call('GET', '/sessions')).body.items
  expect(own.map(({ user, ip }) => `${user} ${ip}`)).toEqual(['vi 127.0.0.1', 'vi 127.0.0.1'])
  const adas = (await ada.call('GET', '/sessions')).body.items.find(({ current }) => current)
  expect((await vi.call('DELETE', `/sessions/${adas.id}`)).status).toBe(404)
  const [token] = (await ada.call('GET', '/tokens')).body.items
  expect((await vi.call('GET', '/tokens')).body.items).toEqual([])
  expect((await vi.call('DELETE', `/tokens/${token.id}`)).status).toBe(404)
  expect((await (await withToken(hostyard, 'editor'))('GET', '/tokens')).body.items).toEqual([])

  await vi.call('DELETE', `/sessions/${own.find(({ current }) => !current).id}`)
  expect((await other('GET', '/status')).status).toBe(401)
  await ada.call('DELETE', `/sessions/${own.find(({ current }) => current).id}`)
  expect((await vi.call('GET', '/status')).status).toBe(401)
})

it('refuses a token from its expiry on', async () => {
  const make = (ms: number) =>
    hostyard.call('POST', '/tokens', { name: 'brief', expiresAt: new Date(Date.now() + ms) })
  expect((await make(-1000)).status).toBe(422)
  expect((await bearing(hostyard, (await make(600_000)).body.token)('GET', '/status')).status).toBe(
    200,
  )
  const brief = bearing(hostyard, (await make(3000)).body.token)
  await expect.poll(async () => (await brief('GET', '/status')).body.detail).toContain('expired')
})

it("makes an admin's token on the command line, unless told otherwise", async () => {
  const roleOf = async (...flags: string[]) => {
    const { stdout } = await hostyard.cli(['token', 'create', 'cli', ...flags])
    return (await bearing(hostyard, stdout.trim())('GET', '/session')).body.role
  }
  expect(await roleOf()).toBe('admin')
  expect(await roleOf('--role', 'viewer', '--expires', '30d')).toBe('viewer')
})

it('audits changes, sign-ins and refusals, and no question, dry run or secret', async () => {
  const au = await newUser(hostyard, 'audrey', 'editor')
  await anonymous(hostyard)('POST', '/session', { name: 'audrey', password: 'a wrong guess' })
  const site = { addresses: ['*:80'], serverName: 'a.test' }
  await au.call('POST', '/vhosts?dryRun', site)
  await au.call('POST', '/check', {})
  await au.call('POST', '/vhosts?message=Open', site)
  await au.call('GET', '/backup')
  const { items } = (await ada.call('GET', '/audit?search=audrey')).body
  expect(items.reverse()).toMatchObject([
    { actor: 'test', via: 'token', action: 'addUser', detail: 'audrey, as editor' },
    { actor: 'audrey', action: 'signIn', refused: false, ip: '127.0.0.1' },
    { actor: 'audrey', action: 'signIn', refused: true },
    { target: 'POST /vhosts', detail: expect.stringMatching(/^Revision \d+: Open$/) },
    { action: 'downloadBackup', refused: true },
  ])
  expect(JSON.stringify((await ada.call('GET', '/audit?limit=1000')).body)).not.toMatch(
    /long enough|wrong guess|hy_/,
  )
})

it("credits a token's owner, whatever the token is named", async () => {
  const eve = await newUser(hostyard, 'eve', 'editor')
  const made = await Promise.all(
    [eve, hostyard].map((one) => one.call('POST', '/tokens', { name: 'ada' })),
  )
  const [hers, ownerless] = made.map(({ body }) => bearing(hostyard, body.token))
  for (const call of [hers, ownerless]) await call('POST', '/vhosts', { addresses: ['*:81'] })
  const token = { name: 'ada', owner: 'eve' }
  expect((await hostyard.call('GET', '/revisions?limit=2')).body.items).toMatchObject([
    { author: 'command line', token: { name: 'ada', owner: null } },
    { author: 'eve', token },
  ])
  expect((await hers('POST', '/drafts', {})).body).toMatchObject({ author: 'eve', token })
  const { items } = (await ada.call('GET', '/audit?search=ada&limit=1')).body
  expect(items).toMatchObject([{ actor: 'eve', action: 'createDraft', token }])

  const imitator = await newUser(hostyard, 'eve (token "ada")', 'editor')
  await imitator.call('POST', '/vhosts', { addresses: ['*:81'] })
  const lines = (await hostyard.cli(['history', '--limit', '3'])).stdout.trim().split('\n')
  expect(lines.map((line) => line.split(/ {2,}/)[2])).toEqual([
    '"eve (token \\"ada\\")"',
    'command line (token "ada")',
    'eve (token "ada")',
  ])
  expect((await hostyard.call('POST', '/users', { name: 'Command line' })).status).toBe(422)
})
