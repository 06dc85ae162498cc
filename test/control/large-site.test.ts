import { expect, it } from 'vitest'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call } = sites

const line = (name: string, ...args: string[]) => ({ name, args })
const redirects = (count: number) =>
  Array.from({ length: count }, (_, n) => line('Redirect', `/old/${n}`, `/new/${n}`))
const shadowed = (count: number) => [line('Redirect', '/old', '/archive'), ...redirects(count)]
const patchShop = (patch, query = '') => call('PATCH', `/vhosts/${sites.shop}${query}`, patch)
const locationOf = async (path: string) => (await sites.get('shop.test', path)).headers.location
async function fixes(query = '') {
  const { body } = await call('GET', `/findings?code=rule-shadowed&limit=1000${query}`)
  return body.findings.map(({ fix }) => fix.edits)
}

it('reviews a rule that hides 2,500 others, and says what it left untried', async () => {
  const { status, body } = await patchShop({ directives: shadowed(2500) }, '?dryRun=true')
  expect(status).toBe(200)
  expect(body.added.filter(({ code, fix }) => code === 'rule-shadowed' && fix)).toHaveLength(2500)
  expect(body.untried).toContainEqual(expect.stringContaining('of 2,501 URLs'))
})

it('says so on the command line too', async () => {
  await patchShop({ directives: redirects(1200) })
  const { stdout } = await sites.hostyard.cli(['check'])
  expect(stdout).toMatch(/^Left untried:\n +The redirects of shop\.test .* of 1,200 URLs/)
})

it('applies the fix of one line in a long list, and refuses one whose line has moved', async () => {
  await patchShop({ directives: shadowed(50) })
  const { findings } = (await call('POST', '/check', {})).body
  const [early, late] = findings.filter(({ code }) => code === 'rule-shadowed').slice(-2)
  expect((await call('POST', '/changes', { edits: late.fix.edits })).status).toBe(200)
  expect(await locationOf('/old/49')).toMatch(/\/new\/49$/)
  const stale = await call('POST', '/changes', { edits: early.fix.edits })
  expect([stale.status, stale.body.code]).toEqual([412, 'stale'])
  expect(await locationOf('/old/48')).toMatch(/\/archive\/48$/)
})

it('takes such fixes into a draft, each on top of the last', async () => {
  await patchShop({ directives: shadowed(50) })
  const { id } = (await call('POST', '/drafts', { edits: (await fixes()).at(-1) })).body
  const edits = (await fixes(`&draftId=${id}`)).at(-1)
  expect((await call('POST', `/drafts/${id}/edits`, { edits })).body.conflicts).toEqual([])
  expect((await call('POST', `/drafts/${id}/apply`)).status).toBe(200)
  expect(await fixes()).toHaveLength(48)
})

it('refuses a long list with a mistake in it, in a dry run and in a write', async () => {
  const directives = [...redirects(400), line('Redirect', '/a', 'nowhere')]
  for (const query of ['?dryRun=true', '']) {
    const { status, body } = await patchShop({ directives }, query)
    expect([status, body.errors[0].field]).toEqual([422, 'directives.400'])
  }
})

it('refuses a write that breaks a pin of a large site', async () => {
  await patchShop({ directives: redirects(400) })
  await call('POST', '/pins', { request: { ...sites.request('shop.test'), target: '/old/399' } })
  expect((await patchShop({ directives: redirects(399) })).body.code).toBe('pin-broken')
})

it('lets a write pass a slow review, which still describes the revision that it began on', async () => {
  // Only the limit on steps stops this pattern, on each URL that the other rules suggest.
  const slow = line('RedirectMatch', '^/(?=(a+)+b)', '/b')
  const paths = Array.from({ length: 30 }, (_, n) =>
    line('Redirect', `/${'a'.repeat(40)}${n}`, '/'),
  )
  const revision = await sites.revision()
  const patch = { directives: [slow, ...paths], serverAliases: ['blog.test'] }
  const review = patchShop(patch, '?dryRun=true')
  let reviewed = false
  void review.then(() => (reviewed = true))
  // The review is under way once a request that was sent after it has had its turn.
  await sites.revision()
  await call('POST', '/changes', { edits: [] })
  expect((await call('DELETE', `/vhosts/${sites.blog}`)).status).toBe(200)
  expect(reviewed).toBe(false)

  const { body } = await review
  expect(body.revision).toBe(revision)
  expect(body.added).toContainEqual(expect.objectContaining({ code: 'name-shadowed' }))
  const again = await patchShop({ serverAliases: ['blog.test'] }, '?dryRun=true')
  expect([again.body.revision, again.body.added]).toEqual([revision + 1, []])
})
