import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { createApi } from '../../server/api/app.ts'
import { openControl } from '../../server/control/control.ts'
import { restore } from '../../server/control/restore.ts'
import { writeArchive } from '../../server/store/archive.ts'
import { Sqlite } from '../../server/store/sqlite.ts'
import { temporaryFolder } from '../support/hostyard.ts'

const folder = temporaryFolder()
afterAll(() => rmSync(folder, { recursive: true }))

async function withApi(dataDir: string, work) {
  const control = await openControl(dataDir)
  const api = createApi(control.parts)
  const call = async (method: string, path: string, json?: object) => {
    const init = {
      method,
      body: JSON.stringify(json),
      headers: { 'content-type': 'application/json' },
    }
    const request = new Request(`http://localhost/api/v1${path}`, init)
    const response = await api.fetch(request, { arrival: { via: 'local' } })
    expect(response.ok, await response.clone().text()).toBe(true)
    return response.text()
  }
  await work(call).finally(() => control.close())
}

const naming = (dataDir: string) => [
  { name: 'ErrorLog', args: [`${dataDir}/logs/a.log`] },
  {
    name: 'Location',
    args: ['/'],
    children: [{ name: 'AuthUserFile', args: [`${dataDir}/passwords/staff.htpasswd`] }],
  },
]

it('names the new place in the config, drafts and old revisions, and leaves URLs alone', async () => {
  const [first, moved, restored] = ['first', 'moved', 'restored'].map((name) => join(folder, name))
  const url = { name: 'Redirect', args: [`${first}/logs/x`, '/'] }
  await withApi(first, async (call) => {
    const vhost = { addresses: ['*:80'], directives: [...naming(first), url] }
    await call('POST', '/changes', { edits: [{ kind: 'create', id: 'a', vhost }] })
    await call('DELETE', '/vhosts/a')
    await call('POST', '/drafts', {
      edits: [{ kind: 'main', patch: { directives: naming(first) } }],
    })
  })
  await writeArchive(first, join(folder, 'backup'))
  renameSync(first, moved)
  expect(await restore(join(folder, 'backup'), restored)).toMatchObject({ revision: 3 })
  for (const dataDir of [moved, restored]) {
    await withApi(dataDir, (call) => call('POST', '/revisions/2/rollback'))
    await withApi(dataDir, async (call) => {
      expect(JSON.parse(await call('GET', '/vhosts/a')).directives).toEqual([
        ...naming(dataDir),
        url,
      ])
      const [draft] = JSON.parse(await call('GET', '/drafts')).items
      expect(draft.edits[0].patch.directives).toEqual(naming(dataDir))
      expect(await call('GET', '/config/apache')).toContain(`ErrorLog ${dataDir}/logs/a.log`)
    })
  }
})

/** A store of version 0.1.0 that was restored from /gone/oldest into `last`, and lies in `dataDir`. */
function absoluteStore(dataDir: string, last: string) {
  mkdirSync(join(dataDir, 'passwords'), { recursive: true })
  writeFileSync(join(dataDir, 'passwords/staff.htpasswd'), '')
  const sqlite = new Sqlite(join(dataDir, 'hostyard.db'))
  sqlite.exec(
    'CREATE TABLE _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)',
  )
  for (const name of ['20261220100659_initial', '20261220114631_people']) {
    sqlite.exec(readFileSync(`prisma/migrations/${name}/migration.sql`, 'utf8'))
    sqlite.prepare('INSERT INTO _prisma_migrations (migration_name) VALUES (?)').run(name)
  }
  const main = (directives) => ({ serverName: null, documentRoot: null, directives, comments: {} })
  const versions = [[], naming('/gone/oldest').slice(0, 1), naming(last)]
  for (const [index, message] of ['Log', 'Follow the data directory from /gone/oldest'].entries()) {
    const part = JSON.stringify({ before: main(versions[index]), after: main(versions[index + 1]) })
    sqlite
      .prepare(
        "INSERT INTO Revision VALUES (?, 'command line', ?, '2026-01-01T00:00:00.000+00:00')",
      )
      .run(index + 1, message)
    sqlite.prepare("INSERT INTO RevisionPart VALUES (?, 'main', ?)").run(index + 1, part)
  }
  sqlite
    .prepare("INSERT INTO MainServer VALUES (1, 2, NULL, NULL, ?, '{}')")
    .run(JSON.stringify(naming(last)))
  sqlite.close()
}

it.each([
  ['moved after the upgrade', 'a', 'a'],
  ['moved before the upgrade', 'b', 'b-gone'],
])('converts the absolute paths of an older store, %s', async (_, name, last) => {
  const dataDir = join(folder, `${name}-new`)
  absoluteStore(join(folder, name), join(folder, last))
  await withApi(join(folder, name), async () => {})
  renameSync(join(folder, name), dataDir)
  await withApi(dataDir, async (call) => {
    expect(JSON.parse(await call('GET', '/main')).directives).toEqual(naming(dataDir))
    await call('POST', '/revisions/1/rollback')
    expect(JSON.parse(await call('GET', '/main')).directives).toEqual(naming(dataDir).slice(0, 1))
  })
})
