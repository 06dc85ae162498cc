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

test('a pin shows its URL once, with or without a name', async ({ page, hostyard }) => {
  const { port } = hostyard
  for (const [name, target] of [
    ['The cart', '/cart?step=1'],
    [undefined, '/plain'],
  ]) {
    const request = { ip: '127.0.0.1', port, host: 'shop.test', target }
    const headers = { Origin: hostyard.url }
    await expect(
      await page.request.post('/api/v1/pins', { headers, data: { name, request } }),
    ).toBeOK()
  }
  await page.goto('/pins/')
  const pins = page.getByRole('list', { name: 'Pins' }).getByRole('listitem')
  await expect(pins.filter({ hasText: 'The cart' })).toContainText(
    `shop.test/cart?step=1 on 127.0.0.1:${port}`,
  )
  await expect(pins.getByText('shop.test/plain')).toHaveCount(1)
})
