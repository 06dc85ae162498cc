import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call, page } = sites

describe('a write', () => {
  it('is live by the time that it is answered', async () => {
    const documentRoot = sites.hostyard.root('new')
    const vhost = { addresses: [`*:${sites.port}`], serverName: 'new.test', documentRoot }
    const created = await call('POST', '/vhosts', vhost)
    expect(created).toMatchObject({ status: 201, body: { ...vhost, id: expect.any(String) } })
    expect(await page('new.test')).toBe('new')

    const path = `/vhosts/${created.body.id}`
    expect(created.headers.get('Location')).toBe(`/api/v1${path}`)
    await call('PATCH', path, { documentRoot: sites.hostyard.root('newer') })
    expect(await page('new.test')).toBe('newer')
    await call('DELETE', path)
    expect(await page('new.test')).toBe('shop')
    expect((await call('GET', path)).status).toBe(404)
  })

  it.each([
    [{ serverName: 'http://url.test/' }, 'serverName'],
    [{ serverAliases: ['a.test,b.test'] }, 'serverAliases'],
    [{ serverAliases: ['a.test:8080'] }, 'serverAliases'],
    [{ documentRoot: '~/shop' }, 'documentRoot'],
  ])('refuses the slip %j by its field', async (fields, field) => {
    const { status, body } = await call('PATCH', `/vhosts/${sites.blog}`, fields)
    expect([status, body.errors[0].field]).toEqual([422, field])
  })

  it('takes a vhost where nothing listens yet', async () => {
    const { status, body } = await call('POST', '/vhosts', { addresses: ['_default_:81'] })
    expect([status, body.addresses]).toEqual([201, ['*:81']])
  })

  it('changes the primary by a move', async () => {
    await call('POST', `/vhosts/${sites.blog}/move`, { before: sites.shop })
    expect(await page('unknown.test')).toBe('blog')
  })

  it('makes no revision when it changes nothing', async () => {
    const revision = await sites.revision()
    expect(await sites.hostyard.load(sites.text)).toMatchObject({ changed: false, revision })
  })

  it('loses none of many that arrive at once', async () => {
    const before = await sites.revision()
    const names = Array.from({ length: 20 }, (_, index) => `n${index}.test`)
    await Promise.all(
      names.map((serverName) => call('POST', '/vhosts', { addresses: ['*:81'], serverName })),
    )
    expect(await sites.revision()).toBe(before + 20)
    expect((await call('GET', '/vhosts?address=*:81')).body.total).toBe(20)
  })

  it('opens and closes listeners', async () => {
    const port = await unusedPort()
    await call('POST', '/listeners', { address: `127.0.0.1:${port}` })
    expect((await rawRequest({ port })).status).toBe(404)
    expect((await call('GET', '/listeners')).body.items[1]).toMatchObject({ state: 'open' })
    await call('DELETE', `/listeners/127.0.0.1:${port}`)
    expect(await isRefused({ port })).toBe(true)
  })

  it('is announced to other tabs', async () => {
    const headers = { Authorization: `Bearer ${sites.hostyard.token}` }
    const { body } = await fetch(`${sites.hostyard.url}/api/v1/events`, { headers })
    const events = body.pipeThrough(new TextDecoderStream()).getReader()
    await events.read()
    const { revision } = (await call('PATCH', `/vhosts/${sites.shop}`, { note: 'x' })).body
    expect((await events.read()).value).toBe(`data: {"topic":"config","revision":${revision}}\n\n`)
    await events.cancel()
  })

  it('as a dry run shows its diff, findings and impact, and changes nothing', async () => {
    const revision = await sites.revision()
    const patch = { serverAliases: ['blog.test'] }
    const { status, body } = await call('PATCH', `/vhosts/${sites.shop}?dryRun=true`, patch)
    expect(status).toBe(200)
    expect(body.diff).toMatch(/^\+\s+ServerAlias blog\.test$/m)
    expect(body.added.map(({ code }) => code)).toContain('name-shadowed')
    expect(body.impact[0]).toMatchObject({
      host: 'blog.test',
      before: { vhost: { id: sites.blog } },
      after: { vhost: { id: sites.shop } },
    })
    expect([await page('blog.test'), await sites.revision()]).toEqual(['blog', revision])
  })
})

describe('a refused write', () => {
  async function refused(...args: Parameters<typeof call>) {
    const [text, revision] = [await sites.hostyard.export(), await sites.revision()]
    const { status, headers, body } = await call(...args)
    expect(headers.get('Content-Type')).toBe('application/problem+json')
    expect(body.status).toBe(status)
    expect([await sites.hostyard.export(), await sites.revision()]).toEqual([text, revision])
    expect(await page('blog.test')).toBe('blog')
    return body
  }

  it('names a taken port, and opens no other', async () => {
    const [taken, free] = [await unusedPort(), await unusedPort()]
    const holder = createServer().listen(taken, '127.0.0.1')
    onTestFinished(() => void holder.close())
    await once(holder, 'listening')
    const text = `Listen 127.0.0.1:${free}\nListen 127.0.0.1:${taken}\n`
    const problem = await refused('PUT', '/config/apache', text)
    expect(problem).toMatchObject({ status: 409, code: 'listener-failed' })
    const { added } = (await call('POST', '/import?dryRun', { config: { text } })).body
    expect(added.filter(({ code }) => code === 'listener-failed')).toMatchObject([
      { message: expect.stringContaining(`127.0.0.1:${taken}: another program`) },
    ])
    expect(problem.detail).toContain(`127.0.0.1:${taken}`)
    expect(await isRefused({ port: free })).toBe(true)
  })

  it.each([
    ['serverName', { serverName: 'a.test\nListen 1' }],
    ['documentRoot', { documentRoot: '/srv\r\nInclude /etc/passwd' }],
    ['serverAliases.1', { serverAliases: ['a.test', 'b\n.test'] }],
    ['note', { note: 'one\ntwo' }],
    ['directives.0.args.1', { directives: [{ name: 'Alias', args: ['/a', '/b\n'] }] }],
    ['addresses.0', { addresses: ['*:99999'] }],
    ['servername', { servername: 'misspelt.test' }],
    ['directives.0', { directives: [{ name: 'RewriteRule', args: ['(', '-'] }] }],
  ])('gets 422 naming %s', async (field, patch) => {
    const problem = await refused('PATCH', `/vhosts/${sites.shop}`, patch)
    expect(problem.status).toBe(422)
    expect(problem.errors[0].field).toBe(field)
  })

  it.each([
    ['an unclosed section', '\n\n<VirtualHost *:80>\n'],
    ['a broken pattern', '<VirtualHost *:80>\nRewriteEngine On\nRewriteRule ( -\n</VirtualHost>\n'],
  ])('gets 422 with the line of %s', async (_, text) => {
    const problem = await refused('PUT', '/config/apache', text)
    expect(problem).toMatchObject({ status: 422, errors: [{ line: 3 }] })
    expect(problem.detail).toMatch(/^Line 3: /)
  })

  it('gets 422 for broken JSON, and for a flag that is neither true nor false', async () => {
    const json = { 'Content-Type': 'application/json' }
    expect((await refused('POST', '/vhosts', '{"addresses":', json)).status).toBe(422)
    expect((await refused('DELETE', `/vhosts/${sites.blog}?dryRun=maybe`)).status).toBe(422)
  })

  it('gets 422 for sections nested deeper than an import would read', async () => {
    for (const depth of [70, 20_000]) {
      const open = '{"name":"If","args":["true"],"children":['.repeat(depth)
      const body = `{"directives":[${open}${']}'.repeat(depth)}]}`
      const json = { 'Content-Type': 'application/json' }
      expect((await refused('PATCH', `/vhosts/${sites.shop}`, body, json)).status).toBe(422)
    }
  })

  it('applies none of its edits if one is bad', async () => {
    const edits = [
      { kind: 'delete', id: sites.blog },
      { kind: 'move', id: 'nothing', before: null },
    ]
    expect((await refused('POST', '/changes', { edits })).errors[0].field).toBe('edits.1.id')
  })

  it('gets 412 for a stale If-Match, but not for a change to another vhost', async () => {
    const path = `/vhosts/${sites.shop}`
    const seen = { 'If-Match': (await call('GET', path)).headers.get('ETag') }
    const wholeSeen = { 'If-Match': (await call('GET', '/config/apache')).headers.get('ETag') }
    await call('PATCH', `/vhosts/${sites.blog}`, { note: 'another' })
    expect((await call('PATCH', path, { note: 'first' }, seen)).status).toBe(200)
    expect((await refused('PATCH', path, { note: 'second' }, seen)).status).toBe(412)
    expect((await refused('DELETE', path, undefined, { 'If-Match': '"junk"' })).status).toBe(412)
    expect((await refused('DELETE', path, undefined, { 'If-Match': '"99999"' })).status).toBe(412)
    expect((await refused('PUT', '/config/apache', sites.text, wholeSeen)).status).toBe(412)
  })
})

it('never serves the database from a root above it, an alias or a symlink', async () => {
  const { folder, dataDir } = sites.hostyard
  symlinkSync(dataDir, join(folder, 'link'))
  const directives = [{ name: 'Alias', args: ['/alias', dataDir] }]
  await call('PATCH', `/vhosts/${sites.shop}`, { documentRoot: folder, directives })
  expect((await sites.get('shop.test', '/blog/index.html')).body).toBe('blog')
  for (const way of ['data', 'link', 'alias']) {
    for (const file of ['hostyard.db', 'hostyard.db-wal']) {
      expect((await sites.get('shop.test', `/${way}/${file}`)).status).toBe(403)
    }
  }
})
