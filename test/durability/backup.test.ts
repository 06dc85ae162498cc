import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { create, extract, list } from 'tar'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { writeArchive } from '../../server/store/archive.ts'
import { openDatabase } from '../../server/store/database.ts'
import { restoreArchive } from '../../server/store/restore.ts'
import { Sqlite } from '../../server/store/sqlite.ts'
import { newUser, signIn } from '../people/logins.ts'
import { Hostyard, runCli } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

const KEPT = ['config/apache', 'revisions', 'users', 'pins', 'drafts', 'password-files']

let hostyard: Hostyard
let port: number
let archive: string
let original: unknown

const inFolder = (name: string) => join(hostyard.folder, name)

function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true }).map(String).sort()
  const files = names.filter((name) => statSync(join(folder, name)).isFile())
  return files.map((name) => [name, readFileSync(join(folder, name), 'base64')])
}

async function state() {
  const paths = [...KEPT, 'editor-folders', 'diff?from=0&to=3']
  const answers = await Promise.all(paths.map((path) => hostyard.call('GET', `/${path}`)))
  return [answers.map(({ body }) => body), filesIn(join(hostyard.dataDir, 'certificates'))]
}

beforeAll(async () => {
  hostyard = await Hostyard.start()
  port = await unusedPort()
  archive = inFolder('backup.tar.gz')
  await newUser(hostyard, 'ada', 'admin')
  const passwords = await hostyard.call('PUT', '/password-files/staff/users/bo', { password: 'pw' })
  await hostyard.call('POST', '/certificates', { source: 'local', names: ['a.test'] })
  await hostyard.load(`Listen 127.0.0.1:${port}
    DocumentRoot ${hostyard.root('site')}
    <Location />
      AuthType Basic
      AuthName Staff
      AuthUserFile ${passwords.body.path}
      Require valid-user
    </Location>`)
  const request = { ip: '127.0.0.1', port, host: 'a.test', target: '/' }
  await hostyard.call('POST', '/pins', { request })
  await hostyard.call('POST', '/drafts', { name: 'Later' })
  await hostyard.call('PUT', '/editor-folders', { folders: [inFolder('site')] })
  await rawRequest({ port })
  original = await state()
  expect((await hostyard.cli(['backup', archive])).stdout).toBe(
    `Backed up ${hostyard.dataDir}\nWrote ${archive}\n`,
  )
})
afterAll(() => hostyard.stop())

it('writes a private file that holds no log, lock or cache', () => {
  const tops = new Set()
  list({ file: archive, sync: true, onReadEntry: ({ path }) => tops.add(path.split('/')[0]) })
  expect([...tops]).toEqual(['manifest.json', 'hostyard.db', 'passwords', 'certificates'])
  expect(statSync(archive).mode & 0o777).toBe(0o600)
})

it('restores nothing under a running server', async () => {
  const { status, stderr } = await hostyard.cli(['restore', archive])
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Stop it first. Nothing was changed/)])
})

it('gives the same export, history and logins after a wipe and a restore', async () => {
  await hostyard.kill()
  rmSync(hostyard.dataDir, { recursive: true })
  expect((await hostyard.cli(['restore', archive])).status).toBe(0)
  await hostyard.serve()
  expect(await state()).toEqual(original)
  expect((await (await signIn(hostyard, 'ada'))('GET', '/session')).body.role).toBe('admin')
  const headers = { Authorization: `Basic ${btoa('bo:pw')}` }
  expect((await rawRequest({ port, headers })).body).toBe('site')
  const modes = ['hostyard.db', 'certificates/a.test/privkey.pem', 'certificates']
  expect(modes.map((name) => statSync(join(hostyard.dataDir, name)).mode & 0o777)).toEqual([
    0o600, 0o600, 0o700,
  ])
})

it('keeps what it replaces, and makes the config follow to another data directory', async () => {
  const data = inFolder('elsewhere')
  hostyard.file('elsewhere/hostyard.db', 'damaged')
  const { stdout } = await runCli(['restore', archive, '--data', data])
  const aside = /replaced is in (.*)\./.exec(stdout)[1]
  expect(readFileSync(join(aside, 'hostyard.db'), 'utf8')).toBe('damaged')
  expect((await runCli(['export', '--data', data])).stdout).toContain(`${data}/passwords/staff`)
})

it('changes nothing for a bad archive', async () => {
  const data = inFolder('untouched')
  await restoreArchive(archive, data)
  const before = filesIn(data)
  const bytes = readFileSync(archive)
  const repacked = (name: string, change: (folder: string) => void) => {
    const [cwd, file] = [inFolder(name), inFolder(`${name}.tar.gz`)]
    mkdirSync(cwd)
    extract({ file: archive, cwd, sync: true })
    change(cwd)
    create({ file, cwd, gzip: true, sync: true }, readdirSync(cwd))
    return file
  }
  await restoreArchive(archive, inFolder('future'))
  new Sqlite(inFolder('future/hostyard.db'))
    .exec(`INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '9_x')`)
    .close()
  await writeArchive(inFolder('future'), inFolder('future.tar.gz'))
  const cases: [string, RegExp][] = [
    [inFolder('missing'), /no such file/],
    [hostyard.file('empty', ''), /no backup|no manifest/],
    [hostyard.file('words', 'some words'.repeat(200)), /no backup/],
    [hostyard.file('short', bytes.subarray(0, bytes.length - 500)), /cut short/],
    [repacked('altered', (cwd) => writeFileSync(`${cwd}/hostyard.db`, 'x')), /damaged/],
    [repacked('lacking', (cwd) => rmSync(`${cwd}/passwords/staff.htpasswd`)), /missing/],
    [repacked('linked', (cwd) => symlinkSync(data, `${cwd}/passwords/link`)), /no backup does/],
    [repacked('padded', (cwd) => writeFileSync(`${cwd}/cgi-allowed`, '')), /no backup does/],
    [inFolder('future.tar.gz'), /newer Hostyard/],
  ]
  for (const [file, cause] of cases)
    await expect(restoreArchive(file, data), file).rejects.toThrow(cause)
  expect(filesIn(data)).toEqual(before)
})

it('backs a database up before it migrates it, and leaves its users admins', async () => {
  const data = inFolder('old')
  mkdirSync(data)
  const migrations = join(import.meta.dirname, '../../prisma/migrations')
  const [first] = readdirSync(migrations).sort()
  new Sqlite(join(data, 'hostyard.db'))
    .exec(readFileSync(join(migrations, first, 'migration.sql'), 'utf8'))
    .exec(
      `CREATE TABLE _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count);
       INSERT INTO _prisma_migrations (migration_name) VALUES ('${first}');
       INSERT INTO User (id, name, passwordHash, createdAt) VALUES ('1', 'old', '', '2026-01-01T00:00:00Z')`,
    )
    .close()
  const database = await openDatabase(data)
  expect(await database.use(({ user }) => user.findMany())).toMatchObject([{ role: 'admin' }])
  await database.close()
  await (await openDatabase(data)).close()

  const backups = readdirSync(join(data, 'backups'))
  expect(backups).toEqual([expect.stringMatching(/before-people\.tar\.gz$/)])
  await restoreArchive(join(data, 'backups', backups[0]), inFolder('back'))
  const old = new Sqlite(inFolder('back/hostyard.db'))
  expect(Object.keys(old.prepare('SELECT * FROM User').get())).not.toContain('role')
  old.close()
})
