import type { Page } from '@playwright/test'
import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

async function addToDraft(page: Page) {
  await press(page, 'Review changes')
  await press(page.getByRole('dialog'), 'Add to draft')
  await expect(page.getByRole('dialog')).toBeHidden()
  await expect(page.getByText('Unsaved changes')).toBeHidden()
}

test.beforeEach(async ({ page, hostyard }) => {
  await hostyard.write({
    'shop/index.html': 'shop',
    'blog/index.html': 'blog',
    'new/index.html': 'new',
  })
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop`,
    'blog.test': `DocumentRoot ${hostyard.root}/blog`,
  })
  await openSite(page, 'blog.test')
  await fill(page, { 'Other names': 'one.test' })
  await addToDraft(page)
})

test('gathers edits across a reload, and applies them as one revision', async ({
  page,
  hostyard,
}) => {
  const revision = async () => (await (await page.request.get('/api/v1/status')).json()).revision
  const before = await revision()
  await page.reload()
  await fill(page, { 'Other names': 'two.test' })
  await addToDraft(page)
  await page.goto('/sites/new/')
  await fill(page, { Name: 'new.test', Folder: `${hostyard.root}/new` })
  await addToDraft(page)
  await expect(page).toHaveURL('/sites/')
  await page.reload()
  await expect(page.getByRole('region', { name: 'Draft' })).toContainText('2 edits')
  expect((await hostyard.request({ host: 'one.test' })).body).toBe('shop')

  await page.getByRole('link', { name: 'Review draft' }).click()
  await expect(page.getByRole('group', { name: 'Changes' })).toContainText('ServerName new.test')
  await expectAccessible(page)
  await press(page, 'Apply')
  await expect(page.getByText(`Revision ${before + 1} is live`)).toBeVisible()
  const bodies = ['one.test', 'two.test', 'new.test'].map(
    async (host) => (await hostyard.request({ host })).body,
  )
  expect(await Promise.all(bodies)).toEqual(['blog', 'blog', 'new'])
  await expect(page.getByRole('region', { name: 'Draft' })).toBeHidden()
})

test('says when a drafted site has changed meanwhile, and keeps both edits', async ({
  page,
  hostyard,
}) => {
  await page.goto('/draft/')
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop`,
    'blog.test': `DocumentRoot ${hostyard.root}/new`,
  })
  await expect(page.getByText(/changed blog\.test in revision/)).toBeVisible()
  await press(page, 'Put my edits on top')
  await press(page, 'Apply')
  await expect(page).toHaveURL('/sites/')
  expect((await hostyard.request({ host: 'one.test' })).body).toBe('new')
})

test('discards a draft', async ({ page, hostyard }) => {
  await page.goto('/draft/')
  await press(page, 'Discard')
  await press(page.getByRole('dialog'), 'Discard')
  await expect(page.getByText('You have no draft')).toBeVisible()
  expect((await hostyard.request({ host: 'one.test' })).body).toBe('shop')
})
