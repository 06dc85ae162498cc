import { describe, expect, it } from 'vitest'
import {
  ask,
  edited,
  folderWith,
  surroundings,
  tableOf,
  vhost,
} from '../../test/support/analysis.ts'
import { RoutingTable } from '../routing/table.ts'
import { checkPins } from './pins.ts'

async function pinned() {
  const root = folderWith({ 'a/index.html': 'A', 'b/index.html': 'B' })
  const site = (name, folder, ...lines) =>
    vhost('*:80', name, `DocumentRoot ${root}/${folder}`, ...lines)
  const table = await tableOf('Listen 80', site('a.test', 'a'), site('b.test', 'b'))
  const request = { ip: '127.0.0.1', port: 80, host: 'b.test', target: '/' }
  const pin = { id: 'p', name: 'Home', request, answer: await ask(table, request) }
  const check = async (other) => (await checkPins(other, [pin], surroundings()))[0]
  return {
    root,
    site,
    afterEdit: (id, patch) => check(edited(table, [{ kind: 'update', id, patch }]).after),
    async inFile(...lines) {
      const config = (await tableOf('Listen 80', ...lines)).config()
      return check(
        RoutingTable.from({
          ...config,
          vhosts: config.vhosts.map((one) => ({ ...one, id: `other-${one.id}` })),
        }),
      )
    },
  }
}

describe('a pin', () => {
  it('breaks when another site takes its name, and says so', async () => {
    const { root, afterEdit } = await pinned()
    expect(await afterEdit('v1', { serverAliases: ['b.test'] })).toMatchObject({
      holds: false,
      message: `b.test on 127.0.0.1:80: pinned as b.test (200 with ${root}/b/index.html), but is a.test (200 with ${root}/a/index.html).`,
    })
  })

  it('breaks when another site answers with the same file', async () => {
    const { root, afterEdit } = await pinned()
    expect(
      (await afterEdit('v1', { serverAliases: ['b.test'], documentRoot: `${root}/b` })).holds,
    ).toBe(false)
  })

  it('breaks when its own site answers with another file', async () => {
    const { root, afterEdit } = await pinned()
    expect((await afterEdit('v2', { documentRoot: `${root}/a` })).holds).toBe(false)
  })

  it('holds through a rename', async () => {
    const { afterEdit } = await pinned()
    expect(
      (await afterEdit('v2', { serverName: 'new.test', serverAliases: ['b.test'] })).holds,
    ).toBe(true)
  })

  it('holds against a file with other ids, where the site may have another name', async () => {
    const { site, inFile } = await pinned()
    expect((await inFile(site('b.test', 'b'), site('a.test', 'a'))).holds).toBe(true)
    expect(
      (await inFile(site('a.test', 'a'), site('new.test', 'b', 'ServerAlias b.test'))).holds,
    ).toBe(true)
  })

  it('breaks against a file in which the site is gone or shadowed, whatever is served', async () => {
    const { site, inFile } = await pinned()
    expect((await inFile(site('a.test', 'b'))).holds).toBe(false)
    expect(
      (await inFile(site('a.test', 'b', 'ServerAlias *.test'), site('b.test', 'b'))).holds,
    ).toBe(false)
  })
})
