import { once } from 'node:events'
import { createServer } from 'node:net'
import { isRefused } from '../test/support/raw-http.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { fill, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test('refuses a taken port by name, then opens and closes it', async ({ page, hostyard }) => {
  const port = await unusedPort()
  const address = `127.0.0.1:${port}`
  const holder = createServer().listen(port, '127.0.0.1').unref()
  await page.goto('/server/')
  await fill(page, { 'Port, or IP and port': address })
  await press(page, 'Add listener')
  await press(page.getByRole('dialog'), 'Apply')
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(address)

  await once(holder.close(), 'close')
  await applyReview(page)
  await expect(page.getByRole('listitem').filter({ hasText: address }).first()).toContainText(
    'Open',
  )
  expect((await hostyard.request({ port })).status).toBe(404)
  await press(page, `Remove ${address}`)
  await applyReview(page)
  expect(await isRefused({ port })).toBe(true)
})

test("sites inherit the main server's text", async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'shop.test': '' })
  await page.goto('/server/?view=text')
  await page.getByRole('textbox', { name: 'Apache text' }).fill('Header always set X-Box one')
  await save(page)
  expect((await hostyard.request({ host: 'shop.test' })).headers['x-box']).toBe('one')
  await page.getByRole('radio', { name: 'Forms' }).click()
  await expect(page.getByLabel('Header', { exact: true })).toHaveValue('X-Box')
})
