import { closeSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { statSync, writeFileSync, writeSync } from 'node:fs'
import { basename, join } from 'node:path'
import { list } from 'tar'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { DailyBackups } from '../../server/store/daily-backups.ts'
import { damageIn } from '../../server/store/integrity.ts'
import { Sqlite } from '../../server/store/sqlite.ts'
import { blankStore } from '../support/blank-store.ts'
import { Hostyard, temporaryFolder } from '../support/hostyard.ts'

const PAGE = 4096

function withSqlite<Result>(dataDir: string, work: (sqlite: Sqlite) => Result): Result {
  const sqlite = new Sqlite(join(dataDir, 'hostyard.db'))
  const result = work(sqlite)
  sqlite.pragma('wal_checkpoint(TRUNCATE)')
  sqlite.close()
  return result
}

function overwrite(dataDir: string, position: number, bytes: Buffer) {
  const file = openSync(join(dataDir, 'hostyard.db'), 'r+')
  writeSync(file, bytes, 0, bytes.length, position)
  closeSync(file)
}

function damageTable(dataDir: string, table: string) {
  const query = 'SELECT rootpage FROM sqlite_master WHERE name = ?'
  const page = withSqlite(dataDir, (sqlite) => sqlite.prepare(query).pluck().get(table))
  overwrite(dataDir, (page - 1) * PAGE, Buffer.alloc(PAGE, 0xab))
}

describe('over many days', () => {
  let dataDir: string
  let backups: DailyBackups
  const logged = vi.spyOn(console, 'error')

  beforeEach(async () => {
    dataDir = temporaryFolder()
    await blankStore(dataDir)
    backups = new DailyBackups(dataDir)
    logged.mockClear().mockImplementation(() => {})
    vi.useFakeTimers({ toFake: ['Date'] })
  })
  afterEach(() => {
    vi.useRealTimers()
    rmSync(dataDir, { recursive: true })
  })

  async function on(day: number, hour = 0) {
    vi.setSystemTime(Date.UTC(2030, 0, day, hour))
    await backups.takeIfDue()
    return (await backups.list()).items.map(({ createdAt }) => new Date(createdAt).getUTCDate())
  }

  it('takes one a day, keeps seven, and leaves other files alone', async () => {
    mkdirSync(join(dataDir, 'backups'))
    const others = ['20200101T000000.000Z-before-people.tar.gz', 'mine.tar.gz']
    const abandoned = '20200101T000000.000Z-daily-00000000.tar.gz.new'
    for (const name of [...others, abandoned]) writeFileSync(join(dataDir, 'backups', name), '')
    expect([await on(1), await on(1, 23)]).toEqual([[1], [1]])
    for (let day = 2; day < 9; day++) await on(day)
    expect(await on(30)).toEqual([30, 8, 7, 6, 5, 4, 3])
    const { items } = await backups.list()
    const names = [...others, ...items.map(({ file }) => basename(file))]
    expect(readdirSync(join(dataDir, 'backups')).sort()).toEqual(names.sort())
    const held = []
    list({ file: items[0].file, sync: true, onReadEntry: ({ path }) => held.push(path) })
    expect(held).toEqual(['manifest.json', 'hostyard.db'])
    expect(statSync(items[0].file).mode & 0o777).toBe(0o600)
    // As when a wrong clock is put right.
    expect(await on(10)).toEqual([30, 10, 8, 7, 6, 5, 4])
  })

  it.each([
    [/damaged/, () => damageTable(dataDir, 'Pin')],
    [/empty/, () => writeFileSync(join(dataDir, 'hostyard.db'), '')],
    [/missing/, () => rmSync(join(dataDir, 'hostyard.db'))],
    [/holds no config/, () => withSqlite(dataDir, (sqlite) => sqlite.exec('DELETE FROM Revision'))],
  ])('takes none while the database is %s, says so once, and recovers', async (cause, harm) => {
    await on(1)
    const sound = readFileSync(join(dataDir, 'hostyard.db'))
    harm()
    expect([await on(2), await on(3)]).toEqual([[1], [1]])
    expect((await backups.list()).failure).toMatch(cause)
    expect(logged.mock.calls).toEqual([[expect.stringMatching(cause)]])
    writeFileSync(join(dataDir, 'hostyard.db'), sound)
    expect(await on(3, 1)).toEqual([3, 1])
    expect((await backups.list()).failure).toBeNull()
  })

  it('lets no database that was begun anew push out the backups of the first', async () => {
    await on(1)
    const anew = "UPDATE Revision SET createdAt = '2030-01-02T00:00:00.000+00:00'"
    withSqlite(dataDir, (sqlite) => sqlite.exec(anew))
    for (let day = 2; day < 9; day++) await on(day)
    expect(await on(9)).toEqual([9, 8, 7, 6, 5, 4, 3, 1])
  })

  it("finds damage inside a long value, which SQLite's own check misses", async () => {
    const file = join(dataDir, 'hostyard.db')
    const edits = JSON.stringify({ long: `${'x'.repeat(3 * PAGE)}THE END` })
    withSqlite(dataDir, (sqlite) =>
      sqlite
        .prepare(
          "INSERT INTO Draft (id, name, author, updatedAt, edits) VALUES ('', '', '', '', ?)",
        )
        .run(edits),
    )
    expect(await damageIn(file)).toBeNull()
    overwrite(dataDir, readFileSync(file).indexOf('THE END'), Buffer.alloc(7))
    expect(await damageIn(file)).toBe('a value of Draft.edits is broken')
  })
})

describe('a server', () => {
  let hostyard: Hostyard
  let backup: string
  beforeAll(async () => void (hostyard = await Hostyard.start()))
  afterAll(() => hostyard.stop())

  const doctor = () => hostyard.cli(['doctor', '--admin', `${hostyard.adminPort}`])

  it('takes one unasked, and the doctor shows it', async () => {
    const listed = async () => (await hostyard.call('GET', '/backups')).body.items
    await expect.poll(listed, { timeout: 40_000, interval: 250 }).toHaveLength(1)
    backup = (await listed())[0].file
    const { status, stdout } = await doctor()
    expect(stdout).toMatch(/ok +database .*\nok +backups +Daily backups: 1,/)
    expect(status).toBe(0)
  })

  it('has a damaged page found by the doctor, running or stopped, and is restored as it says', async () => {
    const expectFound = async () => {
      const { status, stdout } = await doctor()
      expect(stdout).toMatch(/FAIL database.*\n.*hostyard.db is damaged: /)
      expect(stdout).toContain(`hostyard restore ${backup} --data ${hostyard.dataDir}`)
      expect(status).toBe(1)
    }
    damageTable(hostyard.dataDir, 'RecoveryCode')
    await expectFound()
    await hostyard.kill()
    await expectFound()
    // With these, the config can't even be loaded.
    damageTable(hostyard.dataDir, 'Listener')
    await expectFound()
    overwrite(hostyard.dataDir, 0, Buffer.alloc(PAGE, 0xab))
    await expectFound()
    expect((await hostyard.cli(['restore', backup])).status).toBe(0)
    expect((await doctor()).status).toBe(0)
  })
})
