import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { connect } from 'node:net'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { createApi, type Api } from '../../server/api/app.ts'
import { routes } from '../../server/api/routes/index.ts'
import { adminServer } from '../../server/api/servers.ts'
import { openControl } from '../../server/control/control.ts'
import { temporaryFolder } from '../support/hostyard.ts'
import { listenLocally } from '../support/upstreams.ts'

const MIB = 1024 * 1024
const folder = temporaryFolder()
let control
let api: Api

beforeAll(async () => {
  control = await openControl(folder)
  api = createApi(control.parts)
})
afterAll(async () => {
  await control.close()
  rmSync(folder, { recursive: true })
})

function call(method: string, path: string, body?: string, headers = {}) {
  const init = { method: method.toUpperCase(), body, headers }
  return api.request(`/api/v1${path}`, init, { arrival: { via: 'local' } })
}

it('answers 413 past the limit that the reference states, on every route', async () => {
  const { paths } = await (await call('get', '/openapi.json')).json()
  for (const { method, path } of Object.values(routes)) {
    const operation = paths[`/api/v1${path}`][method]
    expect(operation.tags, path).toHaveLength(1)
    if (method === 'get') continue
    const headers = { 'Content-Length': String(operation['x-largest-body'] + 1) }
    const response = await call(method, path.replace(/\{\w+\}/g, '1'), '{}', headers)
    expect(await response.json(), path).toMatchObject({ status: 413, code: 'too-large' })
  }
})

it('counts a body of no stated length, and names the limit', async () => {
  const response = await call('post', '/tokens', ' '.repeat(MIB + 1))
  expect((await response.json()).detail).toContain('limit of 1 MiB')
})

it('takes 42 MiB, a config of 31 MiB as Base64, in an import', async () => {
  const body = JSON.stringify({ config: { text: 'Listen 127.0.0.1:8081\n' } }).padEnd(42 * MIB)
  const headers = { 'Content-Type': 'application/json' }
  expect((await call('post', `${routes.importConfig.path}?dryRun`, body, headers)).status).toBe(200)
})

it.each([
  ['nothing', ''],
  ['half its headers', 'GET /api/v1/setup HTTP/1.1\r\nHost: 127'],
  [
    'half its body',
    'POST /api/v1/session HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: 50\r\n\r\n{',
  ],
])('drops a client that sends %s', async (_, sent) => {
  const options = { host: '127.0.0.1', dashboardUrl: null, dashboardDir: folder, patienceMs: 100 }
  const server = adminServer(api, options)
  const socket = connect(await listenLocally(server), '127.0.0.1')
  let answer = ''
  socket.on('data', (bytes) => (answer += bytes)).write(sent)
  await once(socket, 'close')
  server.close()
  expect(answer).toMatch(/^$|^HTTP\/1.1 408/)
})
