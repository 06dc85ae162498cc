import { createHmac } from 'node:crypto'
import { Secret } from 'otpauth'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { anonymous, newUser, PASSWORD, signIn } from './logins.ts'

let hostyard: Hostyard
beforeAll(async () => void (hostyard = await Hostyard.start()))
afterAll(() => hostyard.stop())

/** By RFC 6238. */
function codeAt(secret: string, step: number): string {
  const counter = Buffer.alloc(8)
  counter.writeBigUInt64BE(BigInt(step))
  const mac = createHmac('sha1', Secret.fromBase32(secret).bytes).update(counter).digest()
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0')
}

async function enrolled(name: string) {
  const { call } = await newUser(hostyard, name, 'admin')
  const { secret, uri } = (await call('POST', '/two-factor/start', { current: PASSWORD })).body
  expect(uri).toMatch(new RegExp(`^otpauth://totp/Hostyard:${name}.*secret=${secret}`))
  const step = Math.floor(Date.now() / 30_000)
  const { codes } = (await call('POST', '/two-factor/confirm', { code: codeAt(secret, step) })).body
  const tryCode = (code?: string, password = PASSWORD) =>
    anonymous(hostyard)('POST', '/session', { name, password, code })
  return { call, codes, tryCode, code: (later: number) => codeAt(secret, step + later) }
}

it('asks for no code until a first one is confirmed', async () => {
  const { call } = await newUser(hostyard, 'half', 'admin')
  expect((await call('POST', '/two-factor/start', { current: 'wrong' })).status).toBe(422)
  await call('POST', '/two-factor/start', { current: PASSWORD })
  expect((await call('POST', '/two-factor/confirm', { code: 'abc' })).status).toBe(422)
  expect((await (await signIn(hostyard, 'half'))('GET', '/two-factor')).body.enabled).toBe(false)
})

it('takes each code once, even when it is sent twice at once', async () => {
  const { tryCode, code } = await enrolled('ann')
  const asked = await tryCode()
  expect([asked.body.code, asked.headers.get('Set-Cookie')]).toEqual(['code-needed', null])
  expect((await tryCode(code(0))).status).toBe(401)
  expect((await tryCode(code(5))).status).toBe(401)
  expect((await tryCode(code(1), 'a wrong password')).status).toBe(401)
  const twice = await Promise.all([tryCode(code(1)), tryCode(code(1))])
  expect(twice.map(({ status }) => status).sort()).toEqual([200, 401])
})

it('takes each recovery code once, and none that was replaced', async () => {
  const { call, codes, tryCode } = await enrolled('bea')
  expect((await tryCode(codes[0].toUpperCase())).status).toBe(200)
  expect((await tryCode(codes[0])).status).toBe(401)
  expect((await call('GET', '/two-factor')).body).toEqual({ enabled: true, recoveryCodes: 9 })
  const renewed = await call('POST', '/two-factor/recovery-codes', { current: PASSWORD })
  expect((await tryCode(codes[1])).status).toBe(401)
  expect((await tryCode(renewed.body.codes[1])).status).toBe(200)
  await call('POST', '/two-factor/stop', { current: PASSWORD })
  expect((await tryCode()).status).toBe(200)
})

it('stops the guessing of codes, and lets the user back in after a reset', async () => {
  const { call, tryCode, code } = await enrolled('cy')
  for (let guess = 0; guess < 10; guess++) expect((await tryCode('wrong')).status).toBe(401)
  expect((await tryCode(code(1))).status).toBe(429)
  const { stdout } = await hostyard.cli(['user', 'reset', 'cy'])
  expect((await call('GET', '/session')).status).toBe(401)
  expect((await tryCode()).body.code).toBe('unauthenticated')
  expect((await tryCode(undefined, stdout.trim().split(' ').at(-1))).status).toBe(200)
})

it('manages users while no server runs', async () => {
  await hostyard.kill()
  await hostyard.cli(['user', 'add', 'dee', '--password-stdin'], `${PASSWORD}\n`)
  expect((await hostyard.cli(['user', 'role', 'dee', 'editor'])).stdout).toContain('an editor')
  expect((await hostyard.cli(['user', 'remove', 'nobody'])).stderr).toContain('no user named')
  await hostyard.serve()
  expect((await (await signIn(hostyard, 'dee'))('GET', '/session')).body.role).toBe('editor')
})
