import { once } from 'node:events'
import { statSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { openControl } from '../../server/control/control.ts'
import { writeEdits } from '../../server/changes/write.ts'
import type { Edit } from '../../server/model/edit.ts'
import { Hostyard } from '../support/hostyard.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

async function servingOnePage(options = {}) {
  const hostyard = await Hostyard.start(options)
  onTestFinished(() => hostyard.stop())
  const port = await unusedPort()
  const config = (name: string) => `Listen 127.0.0.1:${port}\nDocumentRoot ${hostyard.root(name)}\n`
  await hostyard.load(config('old'))
  return { hostyard, port, config, page: async () => (await rawRequest({ port })).body }
}

async function holdPort(port: number) {
  const holder = createServer().listen(port, '127.0.0.1')
  onTestFinished(() => void holder.close())
  await once(holder, 'listening')
  return holder
}

/** Writes as a process would that doesn't know of the server. */
async function writeToStore(dataDir: string, edits: Edit[]) {
  const control = await openControl(dataDir)
  await writeEdits(control.parts.changes, { author: 'elsewhere' }, edits)
  await control.close()
}

it.each([
  ['a short path', 'data'],
  ['a path too long for a Unix socket', `${'long'.repeat(40)}/data`],
])('serves an import from a second process at once, with data at %s', async (_, data) => {
  const { hostyard, config, page } = await servingOnePage({ data })
  const ran = await hostyard.cli(['import', hostyard.file('new.conf', config('new')), '--replace'])
  expect([ran.status, await page()]).toEqual([0, 'new'])
  expect(JSON.parse((await hostyard.cli(['status', '--json'])).stdout).workers).toBe(1)
  expect(statSync(join(hostyard.dataDir, 'control.sock')).mode & 0o777).toBe(0o600)
})

it('refuses a taken port to the command line too', async () => {
  const { hostyard, page } = await servingOnePage()
  const ran = await hostyard.cli(['import', '-'], `Listen 127.0.0.1:${hostyard.adminPort}\n`)
  expect(ran).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`:${hostyard.adminPort}`),
  })
  expect(await page()).toBe('old')
})

it('serves a revision that reaches the store another way', async () => {
  const { hostyard, page } = await servingOnePage()
  await writeToStore(hostyard.dataDir, [
    { kind: 'main', patch: { documentRoot: hostyard.root('new') } },
  ])
  await expect.poll(page).toBe('new')
})

it('keeps the last good table, and says why, until such a revision can go live', async () => {
  const { hostyard, page } = await servingOnePage()
  const taken = await unusedPort()
  const holder = await holdPort(taken)
  await writeToStore(hostyard.dataDir, [
    { kind: 'main', patch: { documentRoot: hostyard.root('new') } },
    { kind: 'add-listener', listener: { address: `127.0.0.1:${taken}` } },
  ])
  const status = async () => (await hostyard.call('GET', '/status')).body
  await expect.poll(async () => (await status()).notLive).toContain(`127.0.0.1:${taken}`)
  const { revision, liveRevision } = await status()
  expect([liveRevision, await page()]).toEqual([revision - 1, 'old'])

  holder.close()
  await expect.poll(status).toMatchObject({ liveRevision: revision, notLive: null })
  expect(await page()).toBe('new')
})

it('refuses a second server, and starts again after a kill with nothing lost', async () => {
  const { hostyard, port, page } = await servingOnePage()
  const second = await hostyard.cli(['serve', '--admin', `127.0.0.1:${await unusedPort()}`])
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('already serving') })
  expect((await hostyard.cli(['status'])).stdout).toContain('serves revision')

  await hostyard.kill('SIGKILL')
  expect((await hostyard.cli(['status'])).stdout).toContain('No server runs')
  await hostyard.serve()
  expect(await page()).toBe('old')
  expect([await hostyard.kill(), await isRefused({ port })]).toEqual([0, true])
})

it("starts the rest and the dashboard when listeners can't be opened, and reports them", async () => {
  const { hostyard, page } = await servingOnePage()
  await hostyard.kill()
  const taken = await unusedPort()
  await holdPort(taken)
  await hostyard.cli(['import', '-'], `Listen 127.0.0.1:${taken}\nListen ${hostyard.adminPort}\n`)
  await hostyard.serve()

  expect(await page()).toBe('old')
  const { findings } = (await hostyard.call('GET', '/findings?code=listener-failed')).body
  expect(findings.map(({ message }) => message)).toEqual([
    expect.stringContaining(`127.0.0.1:${taken}`),
    expect.stringContaining(`:${hostyard.adminPort}`),
  ])
  expect((await hostyard.call('POST', '/changes', { edits: findings[0].fix.edits })).status).toBe(
    200,
  )
})

it('names the admin address when that is taken, and leaves no worker behind', async () => {
  const { hostyard, port } = await servingOnePage()
  await hostyard.kill()
  await holdPort(hostyard.adminPort)
  await expect(hostyard.serve()).rejects.toThrow(`Can't listen on 127.0.0.1:${hostyard.adminPort}`)
  expect(await isRefused({ port })).toBe(true)
})
