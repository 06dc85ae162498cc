import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import {
  ask,
  edited,
  folderWith,
  surroundings,
  tableOf,
  vhost,
} from '../../test/support/analysis.ts'
import { testAuthority, testCertificate } from '../../test/support/certificates.ts'
import { configHistories } from '../../test/support/random-configs.ts'
import { RoutingTable } from '../routing/table.ts'
import { brokenPins, checkPins, pinsAffected } from './pins.ts'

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

describe('the pins that a write runs', () => {
  const line = (name, ...args) => ({ name, args })
  const pinsOn = (table, requests) =>
    Promise.all(
      requests.map(async (request, n) => ({
        id: `${n}`,
        name: '',
        request,
        answer: await ask(table, request),
      })),
    )
  const at = (host, more = {}) => ({ ip: '127.0.0.1', port: 80, host, target: '/', ...more })
  const pair = async () => {
    const { certificate, key } = await testCertificate(['a.b'], await testAuthority('Test'))
    return { 'cert.pem': certificate, 'key.pem': key }
  }

  it("are not another site's, even where the edited one is the primary", async () => {
    const table = await tableOf(
      'Listen 80',
      ...['a', 'b', 'c'].map((name) => vhost('*:80', `${name}.test`, `DocumentRoot /srv/${name}`)),
    )
    const pins = await pinsOn(table, [at('a.test'), at('b.test'), at('c.test')])
    async function rootsRead(id) {
      const { after, change } = edited(table, [{ kind: 'update', id, patch: { note: 'new' } }])
      const around = surroundings()
      const read = new Set()
      const stat = (path) => (read.add(path.split('/')[2]), around.files.stat(path))
      await brokenPins(table, after, change, pins, { ...around, files: { ...around.files, stat } })
      const { direct } = await pinsAffected(table, after, change, pins)
      return [direct.map(({ request }) => request.host), [...read].filter(Boolean)]
    }
    expect(await rootsRead('v2')).toEqual([['b.test'], ['b']])
    expect(await rootsRead('v1')).toEqual([['a.test'], ['a']])
  })

  it('include one for a file that another site comes to name as its key', async () => {
    const root = folderWith(await pair())
    const table = await tableOf(
      'Listen 80',
      vhost('*:80', 'a.test', `DocumentRoot ${root}`),
      vhost('*:443', 'b.test'),
    )
    const pins = await pinsOn(table, [at('a.test', { target: '/key.pem' })])
    const directives = [line('SSLCertificateKeyFile', `${root}/key.pem`)]
    const { after, change } = edited(table, [{ kind: 'update', id: 'v2', patch: { directives } }])
    expect(await brokenPins(table, after, change, pins, surroundings())).toMatchObject([
      { pin: { answer: { status: 200 } }, actual: { status: 403 } },
    ])
  })

  it('include all that running every pin finds broken', async () => {
    const root = folderWith(await pair())
    // With the pair in the main server, turning TLS on names no new key.
    const inherited = [
      line('SSLCertificateFile', `${root}/cert.pem`),
      line('SSLCertificateKeyFile', `${root}/key.pem`),
    ]
    const extras = {
      '/p': line('LimitRequestLine', '20'),
      '/q': line('SSLEngine', 'on'),
      '/': line('SSLEngine', 'on'),
    }
    const withRules = (one) => ({
      ...one,
      directives: [
        line('Redirect', '/', `http://elsewhere.test/${one.serverName}`),
        extras[one.serverPath] ?? [],
      ].flat(),
    })
    const withPair = (main) => main && { ...main, directives: inherited }
    const requests = [{ port: 80 }, { port: 81 }, { ip: '127.0.0.2' }].flatMap((end) => [
      ...['a', 'a.b', 'B.b:80', 'a.a.b', 'c'].map((host) => at(host, end)),
      at('a.b', { ...end, target: '/longer/than/the/limit' }),
      at('a.b', { ...end, sni: 'b.b' }),
      at('a.b', { ...end, scheme: 'https' }),
      at('a', { ...end, target: 'http://b.b/' }),
      at(null, { ...end, target: '/p/q?x' }),
    ])
    const around = surroundings()
    let broken = 0
    const property = fc.asyncProperty(configHistories(1), async ({ start, changes: [step] }) => {
      const before = RoutingTable.from({
        ...start,
        main: withPair(start.main),
        vhosts: start.vhosts.map(withRules),
      })
      const change = {
        ...step.change,
        main: withPair(step.change.main),
        put: step.change.put.map(withRules),
      }
      const after = before.fork(change)
      const blank = requests.map((request, n) => ({
        id: `${n}`,
        name: '',
        request,
        answer: { vhost: null, listening: false },
      }))
      const pins = (await checkPins(before, blank, around)).map(({ pin, actual }) => ({
        ...pin,
        answer: actual,
      }))
      const failing = (await checkPins(after, pins, around)).filter(({ holds }) => !holds)
      broken += failing.length
      expect(await brokenPins(before, after, change, pins, around)).toEqual(failing)
    })
    await fc.assert(property, { seed: 12, numRuns: 150 })
    expect(broken).toBeGreaterThan(300)
  })
})
