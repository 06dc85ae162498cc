import { mkdtempSync, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, it, onTestFinished } from 'vitest'
import { withVhostDefaults } from '../model/defaults.ts'
import { commitRevision, revisionsAfter } from './config.ts'
import { openDatabase } from './database.ts'
import { deltaBetween } from './history.ts'
import { patchBetween, patched } from './json-patch.ts'

const redirect = (n: number) => ({ name: 'Redirect', args: [`/old/${n}`, `/new/${n}`] })
const redirects = (count: number) => Array.from({ length: count }, (_, n) => redirect(n))
const site = (directives) => ({
  ...withVhostDefaults({ addresses: ['*:80'], serverName: 'a.test', directives }),
  id: 'a',
  position: 1,
})

/** A store whose revision N holds the Nth of the versions that it is given. */
async function store() {
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-store-'))
  const dataDir = join(folder, 'data')
  const database = await openDatabase(dataDir)
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const versions = [null]
  async function commit(after, before = versions.at(-1)) {
    const delta = { vhosts: new Map([['a', { before, after }]]) }
    const id = versions.push(after) - 1
    await commitRevision(database, { id, author: 'ann', message: '', delta })
    const query = 'SELECT length(versions) AS size FROM RevisionPart WHERE revisionId = ?'
    return (await database.read((sql) => sql.row(query, id))).size
  }
  return { dataDir, database, versions, commit }
}

it('stores only what changed of a large vhost, and reads back each version whole', async () => {
  const { database, versions, commit } = await store()
  const inSection = (children) => [{ name: 'IfModule', args: ['mod_alias.c'], children }]
  const first = site(inSection(redirects(2500)))
  await commit(first)
  expect(await commit({ ...first, serverAliases: ['b.test'] })).toBeLessThan(200)
  const farApart = redirects(2500).with(0, redirect(-1)).toSpliced(2490, 1)
  expect(await commit({ ...versions[2], directives: inSection(farApart) })).toBeLessThan(400)
  await commit(null)
  await commit(versions[3])
  await commit({ ...versions[3], note: 'back' })

  for (const [from, to] of [
    [1, 3],
    [2, 3],
    [3, 1],
    [6, 2],
    [3, 4],
    [0, 6],
  ]) {
    const { vhosts } = await deltaBetween(database, { from, to, vhostId: 'a' })
    expect(vhosts.get('a')).toEqual({ before: versions[from], after: versions[to] })
  }
  const [next] = await revisionsAfter(database, 2)
  expect(next.delta.vhosts.get('a')).toEqual({ before: versions[2], after: versions[3] })
  await database.close()
})

it('stores both versions whole if history ends with another than the change began from', async () => {
  const { database, commit } = await store()
  await commit(site(redirects(100)))
  const [before, after] = [site(redirects(101).slice(1)), site(redirects(102).slice(1))]
  await commit(after, before)
  expect((await deltaBetween(database, { from: 1, to: 2 })).vhosts.get('a')).toEqual({
    before,
    after,
  })
  await database.close()
})

it("follows the data directory with a patch's paths", async () => {
  const { dataDir, database, commit } = await store()
  const guarded = (file: string) =>
    site([...redirects(100), { name: 'AuthUserFile', args: [file] }])
  await commit(guarded(`${dataDir}/passwords/one.htpasswd`))
  expect(await commit(guarded(`${dataDir}/passwords/two.htpasswd`))).toBeLessThan(300)
  await database.close()
  renameSync(dataDir, `${dataDir}-moved`)
  const moved = await openDatabase(`${dataDir}-moved`)
  expect((await deltaBetween(moved, { from: 1, to: 2 })).vhosts.get('a')).toEqual({
    before: guarded(`${dataDir}-moved/passwords/one.htpasswd`),
    after: guarded(`${dataDir}-moved/passwords/two.htpasswd`),
  })
  await moved.close()
})

it('makes a patch that turns any value into any other', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.array(
      fc.record(
        {
          name: fc.constantFrom('a', 'b'),
          comment: fc.constantFrom('', 'c'),
          children: fc.oneof({ maxDepth: 2 }, fc.constant([]), tie('tree')),
        },
        { requiredKeys: ['name'], noNullPrototype: true },
      ),
      { maxLength: 6 },
    ),
  }))
  const property = fc.property(tree, tree, (before, after) => {
    expect(patched(before, JSON.parse(JSON.stringify(patchBetween(before, after))))).toEqual(after)
  })
  fc.assert(property, { seed: 12, numRuns: 300 })
  const reversed = redirects(700).reverse()
  expect(patched(redirects(700), patchBetween(redirects(700), reversed))).toEqual(reversed)
})
