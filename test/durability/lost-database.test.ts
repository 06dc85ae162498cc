import { existsSync, mkdirSync, readdirSync, rmSync, statSync, truncateSync } from 'node:fs'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { Sqlite } from '../../server/store/sqlite.ts'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

const flags: string[] = []
let hostyard: Hostyard
let port: number
let database: string
let backups: string

beforeAll(async () => {
  hostyard = await Hostyard.start({ flags })
  port = await unusedPort()
  database = join(hostyard.dataDir, 'hostyard.db')
  backups = join(hostyard.dataDir, 'backups')
  await hostyard.load(`Listen 127.0.0.1:${port}\nDocumentRoot ${hostyard.root('backed-up')}`)
  mkdirSync(backups, { recursive: true })
  await hostyard.cli(['backup', join(backups, 'mine.tar.gz')])
  await hostyard.load(`Listen 127.0.0.1:${port}\nDocumentRoot ${hostyard.root('latest')}`)
})
afterAll(() => hostyard.stop())

const page = async () => (await rawRequest({ port })).body
const WAY = /run "hostyard restore \S+\/backups\/\S+\.tar\.gz --data /

it('notices while it runs that the database is gone, and refuses writes from then on', async () => {
  rmSync(database)
  await expect.poll(() => hostyard.output).toContain('hostyard.db is missing')
  const { status, body } = await hostyard.call('POST', '/vhosts', { addresses: ['*:80'] })
  expect([status, body.code, body.detail]).toEqual([
    503,
    'database-damaged',
    expect.stringMatching(WAY),
  ])
  expect((await hostyard.call('GET', '/setup')).status).toBe(503)
  expect((await hostyard.cli(['export'])).stdout).toContain('latest')
  expect([await page(), existsSync(database)]).toEqual(['latest', false])
})

it.each([
  ['is empty', () => writeFileSync(database, '')],
  ["can't be read", () => writeFileSync(database, 'no database '.repeat(1000))],
  ['holds no config', () => (truncateSync(database), new Sqlite(database).exec('VACUUM').close())],
])('serves the snapshot, and offers no setup, if the database %s', async (fault, damage) => {
  await hostyard.kill()
  for (const ending of ['-wal', '-shm']) rmSync(database + ending, { force: true })
  damage()
  const offline = await hostyard.cli(['import', '-', '--replace'], 'Listen 127.0.0.1:1\n')
  expect([offline.status, offline.stderr]).toEqual([1, expect.stringMatching(WAY)])

  flags[0] = '--admin-https'
  await hostyard.serve()
  expect(await page()).toBe('latest')
  expect(hostyard.output).toContain(`hostyard.db ${fault}`)
  expect(hostyard.output).not.toContain('/setup/')
  expect((await hostyard.cli(['status'])).stdout).toMatch(WAY)
})

it('refuses to start with no snapshot, as in a directory of version 0.1.0, until it is restored', async () => {
  await hostyard.kill()
  rmSync(join(hostyard.dataDir, 'snapshot'), { recursive: true })
  truncateSync(database)
  await expect(hostyard.serve()).rejects.toThrow(
    /is empty\. There is no snapshot.*hostyard restore/,
  )
  expect([statSync(database).size, readdirSync(hostyard.dataDir).includes('snapshot')]).toEqual([
    0,
    false,
  ])

  expect((await hostyard.cli(['restore', join(backups, 'mine.tar.gz')])).status).toBe(0)
  flags.pop()
  await hostyard.serve()
  expect(await page()).toBe('backed-up')
  expect((await hostyard.call('GET', '/status')).body.databaseError).toBeNull()
})
