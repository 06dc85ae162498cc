import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { Hostyard, temporaryFolder } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { add, order, settled } from './steps.ts'

// Pebble has no rate limits, checks no CAA and can't be paused, so this authority is scripted.
const ERROR = 'urn:ietf:params:acme:error:'
const TOKEN = 'a-Pending_token'
let origin: string, hostyard: Hostyard, port: number
let orders = 0
let script: { refusal?: [status: number, body: object, headers?: object]; error?: object } = {}
const hookFolder = temporaryFolder()

const authority = createServer((request, response) => {
  const send = (status: number, body: object, headers = {}) =>
    response
      .writeHead(status, { 'Replay-Nonce': 'nonce', Location: `${origin}/made`, ...headers })
      .end(JSON.stringify(body))
  if (request.url === '/directory') {
    const names = ['newNonce', 'newAccount', 'newOrder']
    return send(200, Object.fromEntries(names.map((name) => [name, `${origin}/${name}`])))
  }
  if (request.url === '/newAccount') return send(201, {})
  if (request.url === '/newOrder') {
    orders++
    return script.refusal
      ? send(...script.refusal)
      : send(201, { authorizations: [`${origin}/authz`] })
  }
  const { error } = script
  const status = error ? 'invalid' : 'pending'
  const challenges = ['http-01', 'dns-01'].map((type) => ({
    type,
    status,
    error,
    token: TOKEN,
    url: `${origin}/try`,
  }))
  send(200, { status, identifier: { value: 'a.test' }, challenges })
})

beforeAll(async () => {
  const authorityPort = await unusedPort()
  await once(authority.listen(authorityPort, '127.0.0.1'), 'listening')
  origin = `http://127.0.0.1:${authorityPort}`
  const hook = join(hookFolder, 'hook.sh')
  writeFileSync(hook, '#!/bin/sh\necho "no zone for $2" >&2\nexit 3\n', { mode: 0o700 })
  hostyard = await Hostyard.start({ flags: ['--dns-hook', hook] })
  port = await unusedPort()
  await hostyard.load(`Listen 127.0.0.1:${port}\n<Location />\nRequire all denied\n</Location>\n`)
  const chosen = await hostyard.cli([
    'certificate',
    'authority',
    `${origin}/directory`,
    '--accept-terms',
  ])
  expect(chosen).toMatchObject({ status: 0 })
})

afterAll(async () => {
  await hostyard.stop()
  authority.close()
  rmSync(hookFolder, { recursive: true })
})

it('answers a token only while it is pending, in the preview as on the wire', async () => {
  async function statuses(token: string) {
    const request = {
      ip: '127.0.0.1',
      port,
      host: 'a.test',
      target: `/.well-known/acme-challenge/${token}`,
    }
    const previewed = await hostyard.call('POST', '/preview', request)
    return [(await rawRequest(request)).status, previewed.body.status]
  }
  expect(await statuses(TOKEN)).toEqual([403, 403])
  const { id } = await add(hostyard, { source: 'acme', names: ['a.test'] })
  await expect.poll(() => statuses(TOKEN)).toEqual([200, 200])
  expect(await statuses('another')).toEqual([403, 403])

  script = { error: { type: `${ERROR}caa`, detail: 'CAA record for a.test prevents issuance' } }
  expect((await settled(hostyard, id)).lastAttempt?.failure).toMatchObject({
    cause: 'caa',
    message: expect.stringMatching(/^A CAA record in DNS forbids .* to issue for a\.test\.$/),
    detail: 'CAA record for a.test prevents issuance',
  })
  expect(await statuses(TOKEN)).toEqual([403, 403])
})

it("gives a failed hook's last words", async () => {
  script = {}
  const { id } = await add(hostyard, { source: 'acme', names: ['a.test'], challenge: 'dns-01' })
  expect((await settled(hostyard, id)).lastAttempt?.failure).toMatchObject({
    cause: 'dns-hook',
    detail: expect.stringContaining('exited with 3: no zone for _acme-challenge.a.test'),
  })
})

it('keeps to Retry-After and to its own back-off, across a restart and a "renew now"', async () => {
  const limit = { type: `${ERROR}rateLimited`, detail: 'too many certificates' }
  script = { refusal: [429, limit, { 'Retry-After': '7200' }] }
  const before = Date.now()
  const limited = await order(hostyard, 'limited.test')
  expect(limited.lastAttempt?.failure?.cause).toBe('rate-limit')
  expect(Date.parse(`${limited.nextAttempt}`)).toBeGreaterThanOrEqual(before + 7_200_000)

  const sent = orders
  await hostyard.kill()
  await hostyard.serve()
  expect((await hostyard.call('POST', `/certificates/${limited.id}/renew`)).status).toBe(429)
  script = { refusal: [503, {}] }
  const later = await order(hostyard, 'later.test')
  expect(later.lastAttempt?.failure?.cause).toBe('authority-unreachable')
  expect(orders).toBe(sent + 1)
  expect(await settled(hostyard, limited.id)).toEqual(limited)
})

it('keeps its authority when the next one is no ACME directory', async () => {
  const choice = { directoryUrl: `http://127.0.0.1:${port}/`, acceptTerms: true }
  const { body } = await hostyard.call('PUT', '/certificate-authority', choice)
  expect(body.errors).toMatchObject([
    { field: 'directoryUrl', message: expect.stringContaining('no ACME') },
  ])
  const kept = await hostyard.call('GET', '/certificate-authority')
  expect(kept.body.authority.directoryUrl).toBe(`${origin}/directory`)
})

it('stops in the middle of an order, and takes it up again at the next start', async () => {
  script = {}
  const sent = orders
  await add(hostyard, { source: 'acme', names: ['slow.test'] })
  await expect.poll(() => orders).toBe(sent + 1)
  expect(await hostyard.kill()).toBe(0)
  await hostyard.serve()
  await expect.poll(() => orders).toBe(sent + 2)
})
