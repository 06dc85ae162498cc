import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test('a large group collapses, and still shows the site that a URL lights', async ({
  page,
  hostyard,
}) => {
  const names = Array.from({ length: 120 }, (_, index) => `site${index + 1}.test`)
  await hostyard.loadSites(
    Object.fromEntries(names.map((name) => [name, 'Redirect / http://elsewhere.test/'])),
  )
  const sites = page
    .getByRole('region', { name: 'Routing map' })
    .getByRole('link', { name: /^site\d+\.test$/ })
  await page.goto('/')
  await expect(sites).toHaveText(names.slice(0, 6))

  await page.getByLabel('URL to light up').fill(`site90.test:${hostyard.port}`)
  await expect(sites).toHaveText([...names.slice(0, 6), 'site90.test'])
  await expect(page.locator('path[data-lit]')).toHaveCount(3)
  await page.getByLabel('URL to light up').fill('')
  await expect(page.locator('path[data-lit]')).toHaveCount(0)

  await press(page, 'Browse all 120 sites')
  await press(page, 'Later sites')
  await page.reload()
  await expect(sites).toHaveText(names.slice(50, 100))
})

test('the map marks the default, what nothing reaches, and its finding', async ({
  page,
  hostyard,
}) => {
  await hostyard.loadSites({ 'shop.test': 'ServerAlias *.test', 'blog.test': '' })
  await page.goto('/')
  const node = (name: string) =>
    page.locator('[data-node]', { has: page.getByRole('link', { name, exact: true }) })
  await expect(node('shop.test')).toContainText('Default')
  await expect(node('blog.test')).toContainText('Unreachable')
  await expect(node('Main server')).toContainText('Not reached')
  await expect(page.getByRole('region', { name: 'Out of reach' })).toContainText('blog.test')
  await page.getByRole('link', { name: '1 finding on blog.test' }).waitFor()
  await expectAccessible(page)

  await page.getByRole('link', { name: '1 finding on blog.test' }).click()
  await expect(page.getByRole('heading', { name: 'Findings on blog.test' })).toBeVisible()
  await page.getByRole('link', { name: 'Show in the preview' }).click()
  await expect(page.getByRole('list', { name: 'Steps' })).toContainText('shop.test stands earlier')
})

test('the map follows a change made in another tab', async ({ page, context, hostyard }) => {
  await hostyard.loadSites({ 'shop.test': '', 'blog.test': '' })
  await page.goto(`/?url=news.test:${hostyard.port}`)
  const litSite = page.locator('[data-node^="vhost"][aria-current]').first()
  await expect(litSite).toContainText('shop.test')

  const other = await context.newPage()
  await openSite(other, 'blog.test')
  await fill(other, { 'Other names': 'news.test' })
  await press(other, 'Review changes')
  await applyReview(other)
  await expect(litSite).toContainText('blog.test')
})
