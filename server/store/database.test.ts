import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { blankMainServer, withVhostDefaults } from '../model/defaults.ts'
import { commitRevision, loadSnapshot, revisionsAfter } from './config.ts'
import { openDatabase } from './database.ts'
import { deltaBetween } from './history.ts'
import { DRIVER_PATH, Sqlite } from './sqlite.ts'
import { addUser, listUsers, setRole } from './users.ts'

let folder: string
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'hostyard-store-'))))
afterEach(() => rmSync(folder, { recursive: true }))

const vhost = (id: string, position: number, note = '') => ({
  ...withVhostDefaults({ addresses: ['*:80'], serverName: `${id}.test`, note }),
  id,
  position,
})
const commit = (id: number, delta) => ({ id, author: 'ann', message: `r${id}`, delta })
const adding = (...vhosts) => ({
  vhosts: new Map(vhosts.map((after) => [after.id, { before: null, after }])),
})

it('makes a private directory and a database that syncs every commit to its WAL', async () => {
  const dataDir = join(folder, 'new/data')
  const database = await openDatabase(dataDir)
  const pragma = (name: string) => database.use((db) => db.$queryRawUnsafe(`PRAGMA ${name}`))
  expect(await pragma('journal_mode')).toEqual([{ journal_mode: 'wal' }])
  expect(await pragma('synchronous')).toEqual([{ synchronous: 2n }])
  expect(await database.read((sql) => sql.row('PRAGMA synchronous'))).toEqual({ synchronous: 2 })
  expect(statSync(dataDir).mode & 0o777).toBe(0o700)
  expect(statSync(join(dataDir, 'hostyard.db')).mode & 0o777).toBe(0o600)
  await database.close()
})

it('gives back what was committed, in config order', async () => {
  const main = { ...blankMainServer(), directives: [{ name: 'Options', args: ['None'] }] }
  const listeners = [{ address: '*:81', protocol: 'http', comment: 'a\nb' }, { address: '*:80' }]
  const vhosts = Array.from({ length: 1200 }, (_, index) => vhost(`v${index}`, index / 3, '"é"'))
  const first = await openDatabase(folder)
  await commitRevision(
    first,
    commit(1, {
      ...adding(...vhosts.toReversed()),
      main: { before: blankMainServer(), after: main },
      listeners: { before: [], after: listeners },
    }),
  )
  await first.close()

  const second = await openDatabase(folder)
  const snapshot = await loadSnapshot(second)
  expect(snapshot.revision).toBe(1)
  expect(snapshot.config).toEqual({ listeners, main, vhosts })
  await second.close()
})

it('stores only what a revision changed, and can undo it', async () => {
  const database = await openDatabase(folder)
  await commitRevision(database, commit(1, adding(vhost('a', 1), vhost('b', 2))))
  const versions = { before: vhost('b', 2), after: vhost('b', 2, 'edited') }
  await commitRevision(database, commit(2, { vhosts: new Map([['b', versions]]) }))

  expect(await revisionsAfter(database, 1)).toEqual([
    { revision: 2, delta: { vhosts: new Map([['b', versions]]) } },
  ])
  expect((await deltaBetween(database, { from: 2, to: 1 })).vhosts).toEqual(
    new Map([['b', { before: versions.after, after: versions.before }]]),
  )
  await database.close()
})

it('lets only one of two writers follow a revision', async () => {
  const [one, other] = [await openDatabase(folder), await openDatabase(folder)]
  expect(await commitRevision(one, commit(1, adding(vhost('a', 1))))).toBe(true)
  expect(await commitRevision(other, commit(1, adding(vhost('b', 1))))).toBe(false)
  expect((await loadSnapshot(other)).config.vhosts.map(({ id }) => id)).toEqual(['a'])
  await Promise.all([one.close(), other.close()])
})

it('refuses a database from a newer version, and leaves it untouched', async () => {
  await (await openDatabase(folder)).close()
  const file = join(folder, 'hostyard.db')
  const sqlite = new Sqlite(file)
  sqlite.exec(`INSERT INTO _prisma_migrations (id, checksum, migration_name)
               VALUES ('x', 'x', '99990101000000_future')`)
  sqlite.close()
  const bytes = readFileSync(file)

  await expect(openDatabase(folder)).rejects.toThrow(/newer Hostyard.*99990101000000_future/)
  expect(readFileSync(file).equals(bytes)).toBe(true)
})

it('names the directory when its database is something else', async () => {
  writeFileSync(join(folder, 'hostyard.db'), 'not a database, only some words in a file')
  await expect(openDatabase(folder)).rejects.toThrow(`Can't use ${folder} as the data directory`)
})

it("waits for another process's write, in a transaction that reads before it writes", async () => {
  const database = await openDatabase(folder)
  await addUser(database, { id: 'a', name: 'ann', passwordHash: '', role: 'viewer' })
  const script = `const sqlite = new (require(process.argv[1]))(process.argv[2])
    sqlite.exec("BEGIN IMMEDIATE; UPDATE User SET name = 'anne'")
    console.log('locked')
    setTimeout(() => sqlite.exec('COMMIT'), 700)`
  const writer = spawn(process.execPath, ['-e', script, DRIVER_PATH, join(folder, 'hostyard.db')])
  const ended = once(writer, 'close')
  await once(writer.stdout, 'data')
  expect(await setRole(database, 'a', 'editor')).toBe(true)
  expect(await listUsers(database)).toMatchObject([{ name: 'anne', role: 'editor' }])
  await Promise.all([database.close(), ended])
})
