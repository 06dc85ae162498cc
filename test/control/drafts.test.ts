import { expect, it } from 'vitest'
import { twoSites } from './two-sites.ts'

const sites = twoSites()
const { call, page } = sites

const aliasEdit = () => ({ kind: 'update', id: sites.blog, patch: { serverAliases: ['b.test'] } })
const startDraft = async (...edits: object[]) =>
  `/drafts/${(await call('POST', '/drafts', { name: 'Spring', edits })).body.id}`

it('gathers edits that survive a restart, and applies them as one revision', async () => {
  const before = await sites.revision()
  const draft = await startDraft(aliasEdit())
  const vhost = { addresses: [`*:${sites.port}`], documentRoot: sites.hostyard.root('first') }
  const edits = [{ kind: 'create', vhost, before: sites.shop }]
  const draftId = (await call('POST', `${draft}/edits`, { edits })).body.id
  await sites.hostyard.kill()
  await sites.hostyard.serve()

  const preview = await call('POST', '/preview', { ...sites.request('b.test'), draftId })
  expect([preview.body.vhost.id, await page('b.test')]).toEqual([sites.blog, 'shop'])
  expect((await call('POST', `${draft}/apply`)).body.revision).toBe(before + 1)
  expect([await page('b.test'), await page('unknown.test')]).toEqual(['blog', 'first'])
  expect((await call('GET', '/revisions')).body.items[0].message).toBe('Spring')
  expect((await call('GET', draft)).status).toBe(404)
})

it('says who else changed the same vhost, and loses neither edit', async () => {
  const draft = await startDraft(aliasEdit())
  await call('PATCH', `/vhosts/${sites.shop}`, { note: 'another vhost' })
  expect((await call('GET', draft)).body.conflicts).toEqual([])
  await call('PATCH', `/vhosts/${sites.blog}`, { note: 'theirs' })

  const { status, body } = await call('POST', `${draft}/apply`)
  expect([status, body.conflicts[0].vhostId]).toEqual([412, sites.blog])
  expect(body.detail).toContain('command line (token "test") changed blog.test')
  expect((await call('POST', `${draft}/rebase`)).body.conflicts).toEqual([])
  await call('POST', `${draft}/apply`)
  const blog = (await call('GET', `/vhosts/${sites.blog}`)).body
  expect(blog).toMatchObject({ note: 'theirs', serverAliases: ['b.test'] })
})

it('joins two edits of the same list', async () => {
  const header = (name: string) => ({ name: 'Header', args: ['set', name, '1'] })
  const draft = await startDraft(aliasEdit(), {
    kind: 'main',
    patch: { directives: [header('Mine')] },
  })
  const theirs = [
    { kind: 'update', id: sites.blog, patch: { serverAliases: ['c.test'] } },
    { kind: 'main', patch: { directives: [header('Theirs')] } },
  ]
  await call('POST', '/changes', { edits: theirs })
  const { edits } = (await call('POST', `${draft}/rebase`)).body
  expect(edits.map(({ patch }) => patch)).toEqual([
    { serverAliases: ['c.test', 'b.test'] },
    { directives: [header('Theirs'), header('Mine')] },
  ])
})

it('keeps an edit of a vhost that was deleted, as a conflict', async () => {
  const draft = await startDraft(aliasEdit())
  await call('DELETE', `/vhosts/${sites.blog}`)
  const { edits, conflicts } = (await call('POST', `${draft}/rebase`)).body
  expect(edits).toMatchObject([aliasEdit()])
  expect(conflicts).toMatchObject([{ edit: 0, revision: null }])
})

it('refuses an edit that could never apply, and keeps the others', async () => {
  const draft = await startDraft(aliasEdit())
  const edits = [
    { kind: 'main', patch: { directives: [{ name: 'AliasMatch', args: ['(', '/'] }] } },
  ]
  expect((await call('POST', `${draft}/edits`, { edits })).status).toBe(422)
  expect((await call('GET', draft)).body.edits).toHaveLength(1)
})

it('is discarded with nothing changed', async () => {
  const before = await sites.revision()
  expect((await call('DELETE', await startDraft(aliasEdit()))).status).toBe(204)
  expect([(await call('GET', '/drafts')).body.items, await sites.revision()]).toEqual([[], before])
})

const edit = (patch, more = {}) => ({ kind: 'update', id: sites.blog, patch, ...more })
const blog = async () => (await call('GET', `/vhosts/${sites.blog}`)).body

it('lets the draft win a clash, unless choices are asked for', async () => {
  const draft = await startDraft(edit({ note: 'mine', tags: ['mine'] }))
  await call('PATCH', `/vhosts/${sites.blog}`, { note: 'theirs', tags: ['theirs'] })
  const refused = await call('POST', `${draft}/rebase?choices=`)
  expect([refused.status, refused.body.clashes]).toMatchObject([
    409,
    [{ place: ['blog.test'], mine: 'Note: mine', theirs: 'Note: theirs' }],
  ])
  await call('POST', `${draft}/rebase`)
  await call('POST', `${draft}/apply`)
  expect(await blog()).toMatchObject({ note: 'mine', tags: ['theirs', 'mine'] })
})

it('keeps the first edit of a site beside a second that was made in conflict', async () => {
  const draft = await startDraft(edit({ serverAliases: ['first.test'] }))
  await call('PATCH', `/vhosts/${sites.blog}`, { serverAliases: ['live.test'] })
  await call('POST', `${draft}/edits`, {
    edits: [edit({ serverAliases: ['live.test', 'second.test'] })],
  })
  await call('POST', `${draft}/rebase`)
  await call('POST', `${draft}/apply`)
  expect((await blog()).serverAliases).toEqual(['live.test', 'first.test', 'second.test'])
})

it('lets a later edit of one author replace a field of the earlier', async () => {
  const draft = await startDraft(edit({ note: 'one', tags: ['one'] }))
  await call('POST', `${draft}/edits`, { edits: [edit({ note: 'two', tags: ['two'] })] })
  await call('POST', `${draft}/apply`)
  expect(await blog()).toMatchObject({ note: 'two', tags: ['two'] })
})

it.each([
  ['moves', () => ({ kind: 'move', id: sites.shop, before: null }), ['blog.test']],
  ['deletes', () => ({ kind: 'delete', id: sites.shop }), ['blog.test']],
  [
    'puts another in front of',
    () => ({
      kind: 'create',
      vhost: { addresses: ['*:80'], serverName: 'new.test' },
      before: sites.shop,
    }),
    ['new.test', 'blog.test'],
  ],
])('goes on working when a site that it %s is deleted', async (_, first, names) => {
  const draft = await startDraft(first())
  await call('DELETE', `/vhosts/${sites.shop}`)
  expect((await call('GET', `/findings?draftId=${draft.split('/')[2]}`)).status).toBe(200)
  const { conflicts } = (await call('POST', `${draft}/edits`, { edits: [aliasEdit()] })).body
  expect(conflicts).toMatchObject([
    { edit: 0, message: expect.stringContaining('deleted shop.test') },
  ])
  expect((await call('POST', `${draft}/rebase`)).body.conflicts).toEqual([])
  await call('POST', `${draft}/apply`)
  expect((await call('GET', '/vhosts')).body.items.map(({ label }) => label)).toEqual(names)
  expect(await page('b.test')).toBe('blog')
})

it('leaves its deletion of a site that has changed since to be chosen', async () => {
  const draft = await startDraft({ kind: 'delete', id: sites.blog })
  await call('PATCH', `/vhosts/${sites.blog}`, { note: 'theirs' })
  const [{ id, mine }] = (await call('GET', draft)).body.conflicts[0].clashes
  const { edits } = (await call('POST', `${draft}/rebase?choices=${id}:theirs`)).body
  expect([mine, edits]).toEqual([null, []])
})

it('applies just what a review showed, and only once', async () => {
  const draft = await startDraft({ kind: 'create', vhost: { addresses: ['*:80'] } })
  const review = async () => (await call('POST', `${draft}/apply?dryRun`)).body.id
  const first = await review()
  await call('POST', `${draft}/edits`, { edits: [aliasEdit()] })
  expect((await call('POST', `${draft}/apply?reviewed=${first}`)).body.detail).toContain(
    'out of date',
  )

  const second = await review()
  await call('PATCH', `/vhosts/${sites.shop}`, { note: 'elsewhere' })
  const applied = (await call('POST', `${draft}/apply?reviewed=${second}`)).body
  expect(applied).toMatchObject({ changed: true, revision: await sites.revision() })
  expect((await call('POST', `${draft}/apply?reviewed=${second}`)).body).toEqual(applied)
})

it("keeps a line that was added between a guide's plan and its application", async () => {
  const { edits } = (await call('POST', '/guides/server-path', { address: `*:${sites.port}` })).body
  const directives = [{ name: 'Redirect', args: ['410', '/gone'] }]
  await call('PATCH', `/vhosts/${sites.blog}`, { directives })
  await call('POST', '/changes', { edits })
  expect((await blog()).serverPath).toMatch(/^\/blog/)
  expect((await sites.get('blog.test', '/gone')).status).toBe(410)
})
