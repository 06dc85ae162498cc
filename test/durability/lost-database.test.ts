import { existsSync, mkdirSync, readdirSync, rmSync, statSync, truncateSync } from 'node:fs'
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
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
  for (const command of [['doctor'], ['backup', '-']]) {
    const { stdout, stderr } = await hostyard.cli(command)
    expect(stdout + stderr).toMatch(WAY)
  }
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

it('names a damaged page, and keeps newer files only when it restores over damage', async () => {
  const at = (name: string) => join(hostyard.dataDir, name)
  const put = (name: string, text: string) => {
    mkdirSync(dirname(at(name)), { recursive: true })
    writeFileSync(at(name), text)
  }
  const renewed = 'certificates/a.test/fullchain.pem'
  const emptied = 'certificates/b.test/privkey.pem'
  const added = ['certificates/c.test/privkey.pem', 'passwords/staff']
  const texts = () =>
    [renewed, emptied, ...added].map(
      (name) => existsSync(at(name)) && readFileSync(at(name), 'utf8'),
    )
  const archive = join(backups, 'files.tar.gz')
  await hostyard.kill()
  for (const name of [renewed, emptied]) put(name, 'old')
  await hostyard.cli(['backup', archive])
  const sqlite = new Sqlite(database)
  sqlite.pragma('wal_checkpoint(TRUNCATE)')
  const size = sqlite.pragma('page_size', { simple: true })
  const pages = sqlite
    .prepare("SELECT rootpage FROM sqlite_master WHERE tbl_name = 'User'")
    .pluck()
    .all()
  sqlite.close()
  const bytes = readFileSync(database)
  for (const page of pages) bytes.fill(0xff, (page - 1) * size, page * size)
  writeFileSync(database, bytes)
  for (const command of [
    ['user', 'list'],
    ['backup', '-'],
  ]) {
    expect((await hostyard.cli(command)).stderr).toMatch(/^hostyard: .*damaged.*hostyard doctor/)
  }
  expect((await hostyard.cli(['doctor'])).stdout).toContain(`hostyard restore ${archive}`)

  for (const name of [renewed, ...added]) put(name, 'new')
  put(emptied, '')
  expect((await hostyard.cli(['restore', archive])).stdout).toContain('passwords/staff')
  expect(texts()).toEqual(['new', 'old', 'new', 'new'])
  await hostyard.cli(['restore', archive])
  expect(texts()).toEqual(['old', 'old', false, false])
})
