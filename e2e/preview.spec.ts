import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test.beforeEach(async ({ hostyard }) => {
  await hostyard.write({ 'shop/index.html': 'shop', 'blog/index.html': 'blog' })
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop\n<Location />\nRequire ip 10.1\n</Location>`,
    'blog.test': `DocumentRoot ${hostyard.root}/blog`,
  })
})

test('previews a request by its parts, and keeps each question in the URL', async ({ page }) => {
  const verdict = page.getByRole('heading', { name: /Answered by/ })
  await page.goto('/preview/')
  await page.getByRole('link', { name: /shop\.test/ }).waitFor()
  await page.getByRole('radio', { name: 'IP, port and host' }).click()
  await page.getByRole('checkbox', { name: /Send no Host/ }).check()
  await press(page, 'Trace')
  await expect(verdict).toHaveText('403 Answered by shop.test')

  await press(page, 'Method, client and headers')
  await fill(page, { 'Client IP': '10.1', Headers: 'no colon' })
  await press(page, 'Trace')
  await expect(page.getByLabel('Client IP')).toHaveAccessibleDescription(/Must be an IP address/)
  await expect(page.getByLabel('Headers')).toHaveAccessibleDescription(/Name: value/)
  await expectAccessible(page)

  await fill(page, { 'Client IP': '10.1.2.3', Headers: 'Range: bytes=0-1' })
  await press(page, 'Trace')
  await expect(verdict).toHaveText('206 Answered by shop.test')
  await page.reload()
  await expect(verdict).toHaveText('206 Answered by shop.test')
  await page.goBack()
  await expect(verdict).toHaveText('403 Answered by shop.test')
})

test('says beside the field that a URL is none', async ({ page }) => {
  await page.goto('/preview/?url=ftp://shop.test/')
  await expect(page.getByRole('textbox', { name: 'URL' })).toHaveAccessibleDescription(
    /Must be an http or https URL/,
  )
})

test('previews the draft, while the server still answers as before', async ({ page, hostyard }) => {
  await openSite(page, 'blog.test')
  await fill(page, { 'Other names': 'news.test' })
  await press(page, 'Review changes')
  await press(page.getByRole('dialog'), 'Add to draft')
  await expect(page.getByRole('dialog')).toBeHidden()

  const verdict = page.getByRole('heading', { name: /Answered by/ })
  await page.goto(`/preview/?url=news.test:${hostyard.port}`)
  await expect(verdict).toHaveText('403 Answered by shop.test')
  await page.getByRole('radio', { name: 'With the draft' }).click()
  await expect(verdict).toHaveText('200 Answered by blog.test')
  await expect(page.getByRole('button', { name: 'Keep this answer' })).toBeHidden()
  expect((await hostyard.request({ host: 'news.test' })).status).toBe(403)
})
