import { readFile } from 'node:fs/promises'
import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test('imports pasted text, asking for its variables', async ({ page, hostyard }) => {
  await hostyard.write({ 'shop/index.html': 'shop' })
  await hostyard.loadSites({ 'kept.test': '' })
  await page.goto('/config/import/')
  await fill(page, { 'Apache config': '<VirtualHost *:80>\nServerName a.test\n</Directory>' })
  await expect(page.getByRole('main').getByRole('alert')).toContainText('Line 3')

  await fill(page, {
    'Apache config': `<VirtualHost *:${hostyard.port}>\nServerName shop.test\nDocumentRoot \${WWW}/shop\nMystery on\n</VirtualHost>\nListen 127.0.0.1:${hostyard.port}`,
    WWW: hostyard.root,
  })
  const report = page.getByRole('region', { name: 'Report' })
  await report.getByText('shop.test').click()
  await expect(report).toContainText(/Mystery.*line 4/i)
  await expectAccessible(page)
  await press(page, 'Review the import')
  await applyReview(page)
  expect((await hostyard.request({ host: 'shop.test' })).body).toBe('shop')
  await expect(page.getByRole('main').getByRole('listitem')).toContainText([
    'kept.test',
    'shop.test',
  ])
})

test('replaces the config with a folder of files in any encoding', async ({ page, hostyard }) => {
  const { port, root } = hostyard
  const site = `<VirtualHost *:${port}>\r\nServerName café.test\r\nDocumentRoot ${root}/cafe\r\n</VirtualHost>`
  await hostyard.loadSites({ 'dropped.test': '' })
  await hostyard.write({
    'cafe/index.html': 'coffee',
    'apache/httpd.conf': `Listen 127.0.0.1:${port}\nInclude sites/*.conf\n`,
    'apache/sites/cafe.conf': Buffer.from(`\uFEFF${site}`, 'utf16le'),
  })
  await page.goto('/config/import/')
  await page.getByRole('radio', { name: 'Upload' }).click()
  const chooser = page.waitForEvent('filechooser')
  await press(page, 'Choose a folder')
  await (await chooser).setFiles(`${root}/apache`)
  await fill(page, { 'The present config': 'Replace it' })
  await expect(page.getByRole('region', { name: 'Report' })).toContainText('1 site in 2 files')
  await press(page, 'Review the import')
  await applyReview(page)
  expect((await hostyard.request({ host: 'dropped.test' })).body).toBe('coffee')
  await expect(page.getByRole('main').getByRole('listitem')).toHaveText([/xn--caf-dma\.test/])
})

test('downloads the export, and edits it as text beside another change', async ({
  page,
  hostyard,
}) => {
  await hostyard.loadSites({ 'a.test': '', 'b.test': '' })
  await page.goto('/config/')
  const download = page.waitForEvent('download')
  await press(page, 'Download')
  expect(await readFile(await (await download).path(), 'utf8')).toBe(await hostyard.cli('export'))

  await page.getByRole('link', { name: 'Edit' }).click()
  await page.getByRole('textbox', { name: 'Config text' }).getByText('a.test').click()
  await page.keyboard.press('End')
  await page.keyboard.insertText('\nRedirect 410 /')
  await hostyard.loadSites({ 'a.test': '', 'b.test': 'ErrorDocument 404 "Not on b"' })
  await press(page, 'Merge both edits')
  await press(page, 'Review changes')
  await applyReview(page)
  expect((await hostyard.request({ host: 'a.test' })).status).toBe(410)
  expect((await hostyard.request({ host: 'b.test' })).body).toBe('Not on b')
})

test('replaces the sites with a .htaccess file only when told to', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'kept.test': '' })
  await page.goto('/config/import/')
  await fill(page, { 'Apache config': 'Deny from all' })
  await expect(page.getByRole('main').getByRole('alert')).toContainText('every site answer 403')
  await page.getByRole('checkbox', { name: /Add this .htaccess file/ }).check()
  await expect(page.getByRole('main')).toContainText('its scope answers 403')
  await fill(page, { 'The present config': 'Replace it' })
  await fill(page, { 'Apache config': 'RewriteEngine On\nRewriteRule ^old$ /new [R]' })
  await expect(page.getByRole('main').getByRole('alert')).toContainText('looks like a .htaccess')
  await expect(page.getByRole('button', { name: 'Review the import' })).toBeDisabled()
  await page.getByRole('checkbox', { name: /Remove every site/ }).check()
  await press(page, 'Review the import')
  await applyReview(page)
  expect(await hostyard.cli('export')).not.toContain('kept.test')
})
