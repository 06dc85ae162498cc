import { expect, it } from 'vitest'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call, page } = sites

const addAlias = (id: string, alias: string, query = '') =>
  call('PATCH', `/vhosts/${id}${query}`, { serverAliases: [alias] })

it('records author, time and message, for the server and for one vhost', async () => {
  await addAlias(sites.shop, 'a.test', '?message=Why+not')
  await call('PATCH', `/vhosts/${sites.blog}`, { enabled: false })
  const [newest, earlier] = (await call('GET', '/revisions')).body.items
  expect(newest).toMatchObject({ id: earlier.id + 1, author: 'test', message: 'Disable blog.test' })
  expect(Date.parse(newest.createdAt)).toBeGreaterThanOrEqual(Date.parse(earlier.createdAt))
  const { items, total } = (await call('GET', `/revisions?vhostId=${sites.shop}`)).body
  expect([total, items[0].message]).toEqual([2, 'Why not'])
})

it('diffs one revision, and any two in either direction', async () => {
  const from = await sites.revision()
  await addAlias(sites.shop, 'a.test')
  await addAlias(sites.shop, 'b.test')
  const changedLines = async (path: string) =>
    (await call('GET', path)).body.diff.match(/^[+-] .*/gm).map((line) => line.replace(/ +/, ' '))
  const to = from + 2
  expect(await changedLines(`/revisions/${to}`)).toEqual([
    '- ServerAlias a.test',
    '+ ServerAlias b.test',
  ])
  expect(await changedLines(`/diff?from=${from}&to=${to}`)).toEqual(['+ ServerAlias b.test'])
  expect(await changedLines(`/diff?from=${to}&to=${from}`)).toEqual(['- ServerAlias b.test'])
  expect((await call('GET', `/diff?from=1&to=${to + 1}`)).status).toBe(404)
})

it('shows a move, though no line of the vhost changes', async () => {
  const move = { before: sites.shop }
  const { body } = await call('POST', `/vhosts/${sites.blog}/move?dryRun=true`, move)
  expect(body.changes).toEqual([{ vhostId: sites.blog, label: 'blog.test', kind: 'moved' }])
  expect(body.diff).toContain('+++ blog.test (moved up)')
})

it('rolls back as a new revision, with an impact of its own', async () => {
  const [good, text] = [await sites.revision(), await sites.hostyard.export()]
  await call('PATCH', '/main', { serverName: 'main.test' })
  await call('DELETE', `/vhosts/${sites.shop}`)
  await call('POST', '/vhosts', { addresses: ['*:81'] })

  const review = (await call('POST', `/revisions/${good}/rollback?dryRun=true`)).body
  expect(review.impact.map(({ host }) => host)).toContain('shop.test')
  expect(await page('shop.test')).toBe('blog')
  expect((await call('POST', `/revisions/${good}/rollback`)).body.revision).toBe(good + 4)
  expect([await page('shop.test'), await sites.hostyard.export()]).toEqual(['shop', text])
  expect((await call('GET', `/vhosts/${sites.shop}`)).status).toBe(200)
})

it('brings back one vhost in its place, and leaves the others', async () => {
  const good = await sites.revision()
  await call('DELETE', `/vhosts/${sites.shop}`)
  await addAlias(sites.blog, 'kept.test')
  await call('POST', `/revisions/${good}/rollback?vhostId=${sites.shop}`)
  expect([await page('unknown.test'), await page('kept.test')]).toEqual(['shop', 'blog'])
})

it('keeps the ids of the vhosts that a replacing text still has', async () => {
  await sites.hostyard.load(sites.text.replace('blog.test', 'blog.test\nServerAlias b.test'))
  const { items } = (await call('GET', '/vhosts')).body
  expect(items.map(({ id }) => id)).toEqual([sites.shop, sites.blog])
})

it('undoes a deletion, and puts the site back in its place', async () => {
  const { revision } = (await call('DELETE', `/vhosts/${sites.shop}`)).body
  await call('PATCH', `/vhosts/${sites.blog}`, { serverAliases: ['later.test'] })
  const { stdout } = await sites.hostyard.cli(['undo', String(revision)])
  expect(stdout).toBe(`Applied as revision ${revision + 2}.\n`)
  expect([await page('unknown.test'), await page('later.test')]).toEqual(['shop', 'blog'])
})

it('shows the line that a later revision changed too, and undoes the rest as chosen', async () => {
  await call('PATCH', `/vhosts/${sites.blog}`, { note: 'first', tags: ['first'] })
  const undo = ['undo', String(await sites.revision())]
  await call('PATCH', `/vhosts/${sites.blog}`, { note: 'later' })
  const { status, stderr } = await sites.hostyard.cli(undo)
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/was +Note: first\n.*\n +theirs +Note: later/),
  ])
  await sites.hostyard.cli([...undo, '--choose', 'theirs'])
  expect((await call('GET', `/vhosts/${sites.blog}`)).body).toMatchObject({
    note: 'later',
    tags: [],
  })
})

it("doesn't undo a site's addition, unasked, once the site has been edited", async () => {
  const { id, revision } = (await call('POST', '/vhosts', { addresses: ['*:80'] })).body
  await call('PATCH', `/vhosts/${id}`, { note: 'later' })
  const { status, body } = await call('POST', `/revisions/${revision}/undo`)
  expect([status, body.code, body.clashes[0].mine]).toEqual([409, 'clash', null])
  await call('POST', `/revisions/${revision}/undo?choices=${body.clashes[0].id}:mine`)
  expect((await call('GET', `/vhosts/${id}`)).status).toBe(404)
})

it('undoes a site with its listener, unless a later site is on that port', async () => {
  const port = await unusedPort()
  const create = (name: string) => ({
    kind: 'create',
    vhost: { addresses: [`*:${port}`], documentRoot: sites.hostyard.root(name) },
  })
  const listen = { kind: 'add-listener', listener: { address: `127.0.0.1:${port}` } }
  const write = async (...edits) => (await call('POST', '/changes', { edits })).body.revision
  await call('POST', `/revisions/${await write(listen, create('first'))}/undo`)
  expect((await call('GET', '/listeners')).body.items).toHaveLength(1)

  const revision = await write(listen, create('first'))
  await write(create('later'))
  await call('POST', `/revisions/${revision}/undo`)
  expect((await rawRequest({ port })).body).toBe('later')
})
