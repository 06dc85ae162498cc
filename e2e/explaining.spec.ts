import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test.beforeEach(async ({ hostyard }) => {
  await hostyard.write({ 'shop/index.html': 'shop', 'blog/index.html': 'blog' })
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop\nRedirect /news http://blog.test:${hostyard.port}/`,
    'blog.test': `DocumentRoot ${hostyard.root}/blog`,
  })
})

test("a site takes another's name past a finding and a pin, and is rolled back", async ({
  page,
  hostyard,
}) => {
  const blogPage = async () => (await hostyard.request({ host: 'blog.test' })).body
  await page.goto('/preview/')
  await page.getByRole('textbox', { name: 'URL' }).fill(`http://blog.test:${hostyard.port}/`)
  await press(page, 'Trace')
  await press(page, 'Keep this answer')
  await expect(page.getByRole('link', { name: 'Pinned' })).toBeVisible()

  await openSite(page, 'shop.test')
  await fill(page, { 'Other names': 'blog.test' })
  await press(page, 'Review changes')
  const review = page.getByRole('dialog')
  await expect(review.getByText('name-shadowed')).toBeVisible()
  await expect(review.getByText('Side effect')).toBeVisible()
  await expect(review.getByRole('button', { name: 'Update the pin and apply' })).toBeVisible()
  await expect(review.getByRole('button', { name: 'Apply', exact: true })).toHaveCount(0)
  expect(await blogPage()).toBe('blog')

  await applyReview(page, 'Force')
  expect(await blogPage()).toBe('shop')
  await page.goto('/pins/')
  await expect(page.getByRole('main').getByText('Broken', { exact: true })).toBeVisible()
  await expectAccessible(page)

  await page.goto('/history/')
  await expect(page.getByRole('main').getByText('ServerAlias blog.test')).toBeVisible()
  await expectAccessible(page)
  await press(page, 'Undo this change')
  await applyReview(page)
  expect(await blogPage()).toBe('blog')
})

test('a typed URL lights its path on the map, and a cell of the matrix opens its trace', async ({
  page,
  hostyard,
}) => {
  await page.goto('/')
  await page.getByLabel('URL to light up').fill(`http://blog.test:${hostyard.port}/`)
  const lit = page.locator('[data-node][aria-current]')
  await expect(lit).toContainText([
    `127.0.0.1:${hostyard.port}`,
    `*:${hostyard.port}`,
    'blog.test',
    '/blog',
  ])
  await expectAccessible(page)

  await page.getByRole('radio', { name: 'Matrix' }).click()
  const cell = page.getByRole('link', {
    name: /^unknown name on .*: shop\.test as the first here$/i,
  })
  await expect(cell).toBeVisible()
  await expectAccessible(page)
  await cell.click()
  await expect(page.getByText('it is the primary')).toBeVisible()
})

test('a trace follows a redirect, agrees with the server, and links to its fields', async ({
  page,
  hostyard,
}) => {
  await page.goto(`/preview/?url=${encodeURIComponent(`http://shop.test:${hostyard.port}/news`)}`)
  await expect(page.getByText(/^Answered by/)).toHaveText([
    'Answered by shop.test',
    'Answered by blog.test',
  ])
  await page.getByRole('button', { name: 'Send the real request' }).last().click()
  await expect(page.getByText('The server agrees')).toBeVisible()
  await expectAccessible(page)
  await page
    .getByRole('link', { name: /DocumentRoot/ })
    .last()
    .click()
  await expect(page.locator('input:focus')).toHaveValue(`${hostyard.root}/blog`)
})

test('a finding appears in an open tab by itself, and its fix goes through the draft', async ({
  page,
  hostyard,
}) => {
  await page.goto('/findings/')
  await expect(page.getByRole('heading', { level: 1 })).toBeVisible()
  await hostyard.loadSites({
    'shop.test': `ServerAlias *.test\nDocumentRoot ${hostyard.root}/shop`,
    'blog.test': `DocumentRoot ${hostyard.root}/blog`,
  })
  const fix = page.getByRole('button', { name: /^Move this vhost/ })
  await expect(fix).toBeVisible()
  await expectAccessible(page)
  await fix.click()
  await page.getByRole('link', { name: /Review/ }).click()
  expect((await hostyard.request({ host: 'blog.test' })).body).toBe('shop')
  await press(page, 'Apply')
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
  expect((await hostyard.request({ host: 'blog.test' })).body).toBe('blog')
})

const pages = ['', 'preview/', 'findings/', 'pins/', 'templates/', 'migrate/', 'server-path/']

for (const path of pages) {
  test(`/${path} passes axe on an empty server`, async ({ page, hostyard }) => {
    await hostyard.loadSites({})
    await page.goto(`/${path}`)
    await expect(page.getByRole('heading', { level: 1 })).toBeVisible()
    await expectAccessible(page)
  })
}
