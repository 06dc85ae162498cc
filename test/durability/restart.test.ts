import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { Sqlite } from '../../server/store/sqlite.ts'
import { Hostyard, runCli, temporaryFolder } from '../support/hostyard.ts'
import { mixedSite, replaceChild } from '../support/mixed-load.ts'
import { childrenOf, isRunning } from '../support/processes.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startDownload } from '../support/sites.ts'

const PROJECT = join(import.meta.dirname, '../..')
const installed = temporaryFolder()

let hostyard: Hostyard
let site: Awaited<ReturnType<typeof mixedSite>>

/** Replaces the package that the server runs from, as npm does. */
function install(version = '1.0.0', migration?: string) {
  for (const name of readdirSync(installed)) rmSync(join(installed, name), { recursive: true })
  for (const name of ['bin', 'dist', 'prisma/migrations']) {
    cpSync(join(PROJECT, name), join(installed, name), { recursive: true })
  }
  symlinkSync(join(PROJECT, 'node_modules'), join(installed, 'node_modules'))
  writeFileSync(join(installed, 'package.json'), JSON.stringify({ type: 'module', version }))
  if (!migration) return
  mkdirSync(join(installed, 'prisma/migrations/99990101000000_later'))
  writeFileSync(join(installed, 'prisma/migrations/99990101000000_later/migration.sql'), migration)
}

function patch(file: string, change: (code: string) => string) {
  const path = join(installed, file)
  writeFileSync(path, change(readFileSync(path, 'utf8')))
}

beforeAll(async () => {
  install()
  hostyard = await Hostyard.start({ command: [join(installed, 'bin/hostyard.js')] })
  site = await mixedSite(hostyard)
})
beforeEach(() => install())
afterAll(async () => {
  site.upstream.stop()
  await hostyard.stop()
  rmSync(installed, { recursive: true })
})

const get = (target = '/') => rawRequest({ port: site.port, host: 'a.test', target })
const children = () => [
  ...childrenOf(hostyard.pid, 'control'),
  ...childrenOf(hostyard.pid, 'worker'),
]
const status = async () => (await hostyard.call('GET', '/status')).body

async function edit() {
  const edits = [{ kind: 'main', patch: { serverName: `at${process.hrtime.bigint()}.test` } }]
  expect((await hostyard.call('POST', '/changes', { edits })).status).toBe(200)
}

function tables(): string[] {
  const sqlite = new Sqlite(join(hostyard.dataDir, 'hostyard.db'))
  const names = sqlite.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").pluck().all()
  sqlite.close()
  return names
}

async function restartUnderLoad() {
  let ran: Awaited<ReturnType<typeof runCli>>
  const restart = async () => void (ran = await hostyard.cli(['restart']))
  const { answered, failed } = await site.under(restart, { edit })
  expect([Object.keys(answered).length, failed]).toEqual([6, {}])
  return ran
}

it('serves on, with the same control process, if the new code does not load', async () => {
  const before = children()
  patch('dist/worker/main.js', () => "throw new Error('A broken release.')")
  const { status, stderr } = await restartUnderLoad()
  expect([status, stderr]).toEqual([1, expect.stringContaining('Error: A broken release.')])
  await expect.poll(children).toEqual(before)
})

it('serves on, and replaces a worker, with its package gone', async () => {
  for (const name of readdirSync(installed)) rmSync(join(installed, name), { recursive: true })
  expect((await hostyard.cli(['restart'])).stderr).toContain('no such file')
  await replaceChild(hostyard.pid, 'worker', get)
  // These load their code on first use.
  const log = join(hostyard.folder, 'named.log')
  const edits = [
    { kind: 'main', patch: { directives: [{ name: 'CustomLog', args: [log, '%U'] }] } },
  ]
  await hostyard.call('POST', '/changes', { edits })
  expect((await get('/app')).status).toBe(200)
  await expect.poll(() => readFileSync(log, 'utf8')).toContain('/app')
  expect((await hostyard.call('GET', '/backup')).status).toBe(200)
})

it('takes a migration back if the new version then fails', async () => {
  install('2.0.0', 'CREATE TABLE Later (id); ALTER TABLE Pin RENAME TO Pins;')
  const refuseStart = `process.emit = new Proxy(process.emit, { apply: (emit, self, args) =>
    args[1]?.method === 'start' ? process.exit(7) : emit.apply(self, args) });`
  patch('dist/worker/main.js', (code) => refuseStart + code)
  const before = tables()
  const ran = await restartUnderLoad()
  expect([ran.status, ran.stderr]).toEqual([
    1,
    expect.stringMatching(/status 7[^]*1\.0\.0 serves on/),
  ])
  // The backup shows that the migration was made.
  expect(readdirSync(join(hostyard.dataDir, 'backups')).join()).toContain('before-later')
  expect(tables().sort()).toEqual(before.sort())
  await edit()
  expect((await status()).version).toBe('1.0.0')
})

it('names a migration that fails', async () => {
  install('2.0.0', 'DROP TABLE Nothing_Like_It;')
  const ran = await hostyard.cli(['restart'])
  expect([ran.status, ran.stderr]).toEqual([1, expect.stringContaining('Nothing_Like_It')])
  await edit()
})

it('tells commands why a dead control process has no successor, until one can start', async () => {
  patch('dist/control/main.js', () => "throw new Error('A broken release.')")
  process.kill(childrenOf(hostyard.pid, 'control')[0], 'SIGKILL')
  await expect
    .poll(() => hostyard.output)
    .toContain('ended with status 1: Error: A broken release.')
  expect((await hostyard.cli(['status'])).stderr).toContain('A broken release')
  expect((await get()).body).toBe('page')
  install()
  await expect.poll(status, { timeout: 30_000 }).toMatchObject({ workers: 1 })
})

it('moves to a new version and its database, and lets a download and a WebSocket finish', async () => {
  const content = randomBytes(16 * 1024 * 1024)
  hostyard.file('page/big.bin', content)
  const echo = new WebSocketServer({ server: site.upstream.server })
  echo.on('connection', (socket) => socket.on('message', (data) => socket.send(data)))
  const socket = new WebSocket(`ws://127.0.0.1:${site.port}/app`)
  await once(socket, 'open')
  const download = await startDownload({ port: site.port, path: '/big.bin' })
  const [control, worker] = children()

  install('2.0.0', 'CREATE TABLE Later (id);')
  expect(await restartUnderLoad()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2.0.0'),
  })
  expect(await status()).toMatchObject({ version: '2.0.0', workers: 1 })
  expect([tables().includes('Later'), isRunning(control), isRunning(worker)]).toEqual([
    true,
    false,
    true,
  ])

  expect((await buffer(download)).equals(content)).toBe(true)
  socket.send('still there')
  expect(String((await once(socket, 'message'))[0])).toBe('still there')
  socket.close()
  await expect.poll(() => isRunning(worker)).toBe(false)
})

it('says that the server is stopping, if it is told to during a restart', async () => {
  patch('dist/worker/main.js', () => `process.kill(${hostyard.pid}); setInterval(() => {}, 1000)`)
  const { status, stderr } = await hostyard.cli(['restart'])
  expect([status, stderr]).toEqual([1, expect.stringContaining('was told to stop')])
  expect(stderr).not.toContain('serves on')
})

it('says so if no server runs', async () => {
  const { status, stderr } = await runCli(['restart', '--data', join(installed, 'none')])
  expect([status, stderr]).toEqual([1, expect.stringContaining('No server runs')])
})
