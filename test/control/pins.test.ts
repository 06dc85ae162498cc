import { beforeEach, expect, it } from 'vitest'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call, page } = sites

let pinId: string
beforeEach(async () => {
  const pin = { request: sites.request('blog.test'), name: 'The blog' }
  pinId = (await call('POST', '/pins', pin)).body.id
})

const takeBlogsName = (query = '') =>
  call('PATCH', `/vhosts/${sites.shop}${query}`, { serverAliases: ['blog.test'] })
const holds = async () => (await call('GET', '/pins')).body.items[0].holds

it('refuses a write that would change a pinned answer, and names the pin', async () => {
  const { status, body } = await takeBlogsName()
  expect([status, body.code, body.pins[0].pin.id]).toEqual([409, 'pin-broken', pinId])
  expect(body.detail).toContain('The blog')
  expect(await page('blog.test')).toBe('blog')
})

it('shows the broken pin in a dry run', async () => {
  const { status, body } = await takeBlogsName('?dryRun=true')
  expect([status, body.brokenPins[0].actual.vhost.id]).toEqual([200, sites.shop])
})

it('lets through a write that keeps the answer', async () => {
  expect((await call('DELETE', `/vhosts/${sites.shop}`)).status).toBe(200)
})

it('stays broken after a forced write, and then stops only a further change of its answer', async () => {
  expect((await takeBlogsName('?force=true')).status).toBe(200)
  expect([await page('blog.test'), await holds()]).toEqual(['shop', false])
  const path = `/vhosts/${sites.shop}`
  expect((await call('PATCH', path, { note: 'unrelated' })).status).toBe(200)
  expect((await call('PATCH', path, { documentRoot: sites.hostyard.root('x') })).status).toBe(409)
  await call('POST', `/pins/${pinId}/update`)
  expect(await holds()).toBe(true)
})

it('takes its new answer along with a write', async () => {
  expect((await takeBlogsName('?updatePins=true')).status).toBe(200)
  expect([await page('blog.test'), await holds()]).toEqual(['shop', true])
})

it('guards a replacement of the whole config too', async () => {
  const text = sites.text.replace('blog.test', 'other.test')
  expect((await call('PUT', '/config/apache', text)).status).toBe(409)
})

it('gives `hostyard test` an exit status, for the stored config and for a file', async () => {
  const { hostyard } = sites
  const good = hostyard.file('good.conf', sites.text)
  const bad = hostyard.file('bad.conf', sites.text.replace('blog.test', 'other.test'))
  expect((await hostyard.cli(['test'])).status).toBe(0)
  expect((await hostyard.cli(['test', good])).status).toBe(0)
  const failed = await hostyard.cli(['test', bad])
  expect(failed).toMatchObject({ status: 1, stdout: expect.stringContaining('FAIL The blog') })
})
