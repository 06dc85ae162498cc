import { press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test('a broken pin can keep the new answer, and be deleted', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'shop.test': `DocumentRoot ${hostyard.root}` })
  await page.goto(`/preview/?url=shop.test:${hostyard.port}/cart.html`)
  await press(page, 'Keep this answer')
  await page.getByRole('link', { name: 'Pinned' }).click()
  const pins = page.getByRole('list', { name: 'Pins' })
  await expect(pins).toContainText(/Holds.*Pinned404/)

  await hostyard.write({ 'cart.html': 'cart' })
  await page.reload()
  await expect(pins).toContainText(/Broken.*Pinned404.*Now200/)
  await press(page, 'Keep the new answer')
  await expect(pins).toContainText(/Holds.*Pinned200/)

  await press(page, 'Delete')
  await press(page.getByRole('dialog'), 'Delete')
  await expect(page.getByRole('heading', { name: 'No pins yet' })).toBeVisible()
})
