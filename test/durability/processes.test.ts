import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, chmodSync, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { mixedSite, replaceChild } from '../support/mixed-load.ts'
import { childrenOf, isRunning } from '../support/processes.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'

let hostyard: Hostyard
let site: Awaited<ReturnType<typeof mixedSite>>
beforeAll(async () => {
  hostyard = await Hostyard.start({ flags: ['--allow-cgi'] })
  site = await mixedSite(hostyard)
})
afterAll(async () => {
  site.upstream.stop()
  await hostyard.stop()
})

const get = (host = 'a.test', target = '/') => rawRequest({ port: site.port, host, target })
const status = async () => (await hostyard.call('GET', '/status')).body
const child = (role: 'control' | 'worker') => childrenOf(hostyard.pid, role)[0]
const snapshotFile = () => join(hostyard.dataDir, 'snapshot/config.v1.jsonl')

async function addSite(name: string, more = {}) {
  const documentRoot = hostyard.root(name)
  const vhost = { addresses: [`*:${site.port}`], serverName: name, documentRoot, ...more }
  expect((await hostyard.call('POST', '/vhosts', vhost)).status).toBe(201)
}

it('fails no request while its control process is replaced, and keeps its worker', async () => {
  const worker = child('worker')
  const { answered, failed } = await site.under(async () => {
    await replaceChild(hostyard.pid, 'control', () => addSite('after-kill.test'))
    await replaceChild(hostyard.pid, 'control', () => hostyard.cli(['status']), 'SIGTERM')
  })
  expect([Object.keys(answered).length, failed]).toEqual([5, {}])
  expect([child('worker'), (await get('after-kill.test')).body]).toEqual([
    worker,
    'after-kill.test',
  ])
  expect(await status()).toMatchObject({
    workers: 1,
    listeners: [{ state: 'open' }, { state: 'open' }],
  })
})

it('refuses no connection while its only worker is replaced, killed or frozen', async () => {
  const { failed } = await site.under(async () => {
    for (const signal of ['SIGKILL', 'SIGKILL', 'SIGSTOP'] as const) {
      await replaceChild(hostyard.pid, 'worker', get, signal)
    }
  })
  expect(Object.keys(failed).filter((kind) => !/ECONNRESET|EPIPE/.test(kind))).toEqual([])
  const log = () => readFileSync(join(hostyard.dataDir, 'logs/error.log'), 'utf8')
  await expect.poll(log).toMatch(/Worker \d+ didn't answer in time/)
})

it('starts a worker from the snapshot and its edits, with no control process', async () => {
  const before = statSync(snapshotFile())
  await addSite('edited.test')
  // An edit is appended.
  expect(statSync(snapshotFile()).ino).toBe(before.ino)
  const control = child('control')
  process.kill(control, 'SIGSTOP')
  onTestFinished(() => void process.kill(control, 'SIGCONT'))
  await replaceChild(hostyard.pid, 'worker', get)
  expect((await get('edited.test')).body).toBe('edited.test')
})

it('brings a worker up to date whose snapshot is behind, gone, or not to be written', async () => {
  appendFileSync(snapshotFile(), '{"from":')
  await addSite('torn.test')
  await replaceChild(hostyard.pid, 'worker', get)
  await expect.poll(async () => (await get('torn.test')).body).toBe('torn.test')

  const folder = join(hostyard.dataDir, 'snapshot')
  rmSync(folder, { recursive: true })
  writeFileSync(folder, '')
  await addSite('unwritten.test')
  await replaceChild(hostyard.pid, 'worker', async () => {})
  expect((await get('unwritten.test')).body).toBe('unwritten.test')

  rmSync(folder)
  mkdirSync(folder)
  await expect.poll(() => existsSync(snapshotFile())).toBe(true)
})

it('leaves no CGI script behind a killed worker', async () => {
  const script = hostyard.file(
    'cgi/slow',
    '#!/bin/sh\nsleep 50 & echo $$ $! > new; mv new pids; wait',
  )
  chmodSync(script, 0o755)
  await addSite('cgi.test', { directives: [{ name: 'ScriptAlias', args: ['/slow', script] }] })
  const cut = get('cgi.test', '/slow').catch(() => null)
  const file = join(hostyard.folder, 'cgi/pids')
  await expect.poll(() => existsSync(file)).toBe(true)
  const pids = readFileSync(file, 'utf8').trim().split(' ').map(Number)
  expect(pids.map(isRunning)).toEqual([true, true])
  await replaceChild(hostyard.pid, 'worker', () => cut)
  await expect.poll(() => pids.map(isRunning)).toEqual([false, false])
})

it('ends all its children when it is killed', async () => {
  await get()
  const children = [child('control'), child('worker')]
  await hostyard.kill('SIGKILL')
  await expect.poll(() => children.map(isRunning)).toEqual([false, false])
  for (const port of [site.port, hostyard.adminPort]) {
    await expect.poll(() => isRefused({ port })).toBe(true)
  }
})

it('opens no debugger in any process, for SIGUSR1 at any moment of a start', async () => {
  const args = ['serve', '--workers', '1', '--admin', `${hostyard.adminPort}`]
  const bin = join(import.meta.dirname, '../../bin/hostyard.js')
  const server = spawn('sh', [bin, ...args, '--data', hostyard.dataDir])
  const closed = once(server, 'close')
  onTestFinished(async () => void (server.kill(), await closed))
  let output = ''
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (output += text))
  // Until Node has a handler, its own or the program's, the signal would only end the process.
  const takesSignal = (pid: number) => {
    const caught = /SigCgt:\t(\w+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]
    return (BigInt(`0x${caught}`) & (1n << 9n)) !== 0n
  }
  const signalled = new Set<number>()
  for (let round = 0; round < 5000 && !output.includes('Dashboard: '); round++) {
    const children = [...childrenOf(server.pid, 'control'), ...childrenOf(server.pid, 'worker')]
    for (const pid of [server.pid, ...children].filter(takesSignal)) {
      process.kill(pid, 'SIGUSR1')
      signalled.add(pid)
    }
    await sleep(5)
  }
  expect([signalled.size, (await get()).body]).toEqual([3, 'page'])
  expect(output).not.toContain('Debugger listening')
})
