import { join } from 'node:path'
import { expect, it } from 'vitest'
import { routes } from '../../server/api/routes/index.ts'
import { newUser } from '../people/logins.ts'
import { rawRequest } from '../support/raw-http.ts'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call, page } = sites

it('lists vhosts in pages, by search, tag and state', async () => {
  await call('PATCH', `/vhosts/${sites.blog}`, { tags: ['team a'], note: 'Weekly News' })
  const labels = async (query: string) =>
    (await call('GET', `/vhosts?${query}`)).body.items.map(({ label }) => label)
  expect(await labels('')).toEqual(['shop.test', 'blog.test'])
  expect(await labels('offset=1&limit=1')).toEqual(['blog.test'])
  expect(await labels('search=news+BLOG')).toEqual(['blog.test'])
  expect(await labels('tag=team+a')).toEqual(['blog.test'])
  expect(await labels('enabled=false')).toEqual([])
  expect((await call('GET', '/facets')).body).toEqual({
    addresses: [{ address: `*:${sites.port}`, count: 2 }],
    tags: [{ tag: 'team a', count: 1 }],
  })
})

it('previews the stored config, unsaved edits and a config text', async () => {
  const preview = async (extra = {}) =>
    (await call('POST', '/preview', { ...sites.request('blog.test'), ...extra })).body
  expect(await preview()).toMatchObject({
    listening: true,
    vhost: { id: sites.blog },
    status: 200,
    file: join(sites.hostyard.folder, 'blog/index.html'),
    location: null,
  })
  expect((await preview({ edits: [{ kind: 'delete', id: sites.blog }] })).vhost.id).toBe(sites.shop)
  expect((await preview({ config: { text: 'Listen 1\n' } })).listening).toBe(false)
  expect((await preview({ host: 'a b' })).status).toBe(400)
})

it('sends the real request, which agrees with its preview', async () => {
  const { body } = await call('POST', '/trace/send', { request: sites.request('blog.test') })
  expect(body).toMatchObject({ outcome: 'agrees', status: 200 })
})

it('edits one vhost as text', async () => {
  const path = `/vhosts/${sites.blog}/apache`
  const text = (await call('GET', path)).body.replace('</', 'Redirect /old http://blog.test/\n</')
  expect((await call('PUT', path, text)).body.id).toBe(sites.blog)
  expect((await sites.get('blog.test', '/old')).headers.location).toBe('http://blog.test/')
})

it("reads a vhost's text into fields, with findings by line, and prints them back", async () => {
  const text = `<VirtualHost *:${sites.port}>\n\nServerName shop.test\n</VirtualHost>`
  const { vhost, findings } = (await call('POST', '/text/parse', { text, id: sites.blog })).body
  expect(findings).toContainEqual(expect.objectContaining({ code: 'name-shadowed', line: 3 }))
  expect((await call('POST', '/text/render', { vhost })).body.text).toMatch(/ServerName shop\.test/)
})

it('imports uploaded files in any encoding, with variables, and reports by stored id', async () => {
  const main = Buffer.from('\uFEFFInclude sites/*.conf\r\n', 'utf16le')
  const site = Buffer.from(sites.vhostText('added').replace('added.test', '${NAME}'))
  const files = [
    { path: 'httpd.conf', base64: main.toString('base64') },
    { path: 'sites/a.conf', base64: site.toString('base64') },
  ]
  const config = { files, entry: 'httpd.conf', variables: { NAME: 'added.test' } }
  const { body } = await call('POST', '/import', { config })
  expect(body.report.vhosts.map(({ vhostId }) => vhostId)).toEqual(body.created)
  expect([await page('added.test'), await page('blog.test')]).toEqual(['added', 'blog'])
})

it("doesn't read the server's disk for a caller on the network", async () => {
  const config = { path: sites.hostyard.file('private.conf', sites.text) }
  expect((await call('POST', '/import', { config })).status).toBe(403)
  expect((await call('POST', '/check', { config })).status).toBe(403)
})

it('lists findings afresh after a write, and after a fix on the disk', async () => {
  const documentRoot = join(sites.hostyard.folder, 'not/yet')
  const missing = async () => (await call('GET', '/findings?code=root-missing')).body.findings
  expect(await missing()).toEqual([])
  await call('PATCH', `/vhosts/${sites.blog}`, { documentRoot })
  const [{ line, fix }] = await missing()
  expect((await sites.hostyard.export()).split('\n')[line - 1]).toContain(documentRoot)
  await call('POST', '/folders', { folders: fix.folders })
  expect(await missing()).toEqual([])
  expect((await sites.get('blog.test')).status).toBe(200)
})

it('keeps password files that guard a site', async () => {
  const user = '/password-files/staff/users/ann'
  const { path } = (await call('PUT', user, { password: 'first $1' })).body
  const guard = `<Location />\nAuthType Basic\nAuthName x\nAuthUserFile ${path}\nRequire valid-user\n</Location>\n`
  await call(
    'PUT',
    `/vhosts/${sites.blog}/apache`,
    sites.vhostText('blog').replace('</', `${guard}</`),
  )
  const statusWith = async (password: string) => {
    const headers = { Authorization: `Basic ${btoa(`ann:${password}`)}` }
    return (await rawRequest({ port: sites.port, host: 'blog.test', headers })).status
  }
  expect([await statusWith('first $1'), await statusWith('second')]).toEqual([200, 401])
  await call('PUT', user, { password: 'second' })
  expect([await statusWith('first $1'), await statusWith('second')]).toEqual([401, 200])
  expect((await call('GET', '/password-files')).body.items).toEqual([
    {
      name: 'staff',
      path,
      users: ['ann'],
      sites: [expect.objectContaining({ label: 'blog.test' })],
    },
  ])
  await call('DELETE', user)
  expect(await statusWith('second')).toBe(401)
  for (const bad of ['..%2Fx/users/ann', 'staff/users/a:b', 'staff/users/a%0Ab']) {
    expect((await call('PUT', `/password-files/${bad}`, { password: 'x' })).status).toBe(422)
  }
})

it('answers each plain GET in the shape that its definition promises', async () => {
  // Some routes are about the caller's own login, which a token doesn't have.
  const { call } = await newUser(sites.hostyard, 'reader', 'admin')
  const queries = { compareRevisions: '?from=0&to=3', getMapGroup: `?address=*:${sites.port}` }
  for (const [name, { method, path, responses }] of Object.entries(routes)) {
    const schema = responses[200]?.content?.['application/json']?.schema
    if (method !== 'get' || !schema || path.includes('{')) continue
    const { body } = await call('GET', path + (queries[name] ?? ''))
    expect(schema.safeParse(body).error, name).toBeUndefined()
  }
})

it('describes every route in its OpenAPI document', async () => {
  const { paths } = (await call('GET', '/openapi.json')).body
  for (const [name, { method, path }] of Object.entries(routes)) {
    expect(paths[`/api/v1${path}`][method].operationId).toBe(name)
  }
})
