import { once } from 'node:events'
import { readFileSync, statSync } from 'node:fs'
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

it("serves such a revision, and later ones, while one of its listeners won't open", async () => {
  const { hostyard, page } = await servingOnePage()
  const taken = await unusedPort()
  const holder = await holdPort(taken)
  await writeToStore(hostyard.dataDir, [
    { kind: 'main', patch: { documentRoot: hostyard.root('new') } },
    { kind: 'add-listener', listener: { address: `127.0.0.1:${taken}` } },
  ])
  const status = async () => (await hostyard.call('GET', '/status')).body
  await expect.poll(async () => (await status()).listeners[1]?.error).toContain('another program')
  expect(await page()).toBe('new')
  const edits = [{ kind: 'main', patch: { documentRoot: hostyard.root('later') } }]
  const { revision } = (await hostyard.call('POST', '/changes', { edits })).body
  expect([(await status()).liveRevision, await page()]).toEqual([revision, 'later'])

  holder.close()
  await expect.poll(async () => (await status()).listeners[1].state).toBe('open')
  expect((await rawRequest({ port: taken })).body).toBe('later')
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

it("serves the sites while the dashboard's port is taken, says why, and takes it when it frees", async () => {
  const { hostyard, page } = await servingOnePage()
  await hostyard.kill()
  const holder = await holdPort(hostyard.adminPort)
  await hostyard.serve()
  const why = `Can't listen on 127.0.0.1:${hostyard.adminPort}: another program`
  expect(await page()).toBe('old')
  expect(hostyard.output).toContain(why)
  expect(hostyard.output).not.toContain('/setup/')
  expect((await hostyard.cli(['status'])).stdout).toContain(`Dashboard: not served. ${why}`)
  expect((await hostyard.cli(['doctor'])).stdout).toContain(`error: ${why}`)
  await expect.poll(() => readFileSync(`${hostyard.dataDir}/logs/error.log`, 'utf8')).toContain(why)

  holder.close()
  await expect.poll(() => hostyard.output).toContain(`${hostyard.url}/setup/?token=`)
  expect((await hostyard.call('GET', '/status')).body.dashboardError).toBeNull()
})
