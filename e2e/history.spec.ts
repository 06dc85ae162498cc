import { press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test('compares two revisions, and rolls one site back alone', async ({ page, hostyard }) => {
  for (const version of ['one', 'two', 'three']) {
    await hostyard.loadSites({
      'shop.test': `Redirect / http://shop-${version}.test/`,
      'blog.test': `Redirect / http://blog-${version}.test/`,
    })
  }
  const { items } = await (await page.request.get('/api/v1/vhosts')).json()
  const first = items[0].revision - 2
  const main = page.getByRole('main')
  await page.goto(`/history/?vhost=${items[0].id}`)
  const revisions = page.getByRole('list', { name: 'Revisions' }).getByRole('button')
  await expect(revisions).toHaveCount(3)
  await expect(main).toContainText('shop-two.test')

  await page.getByLabel('Changes since').selectOption(String(first))
  await expect(main).toContainText(/shop-one\.test.*shop-three\.test/)
  await expect(main).not.toContainText(/shop-two|blog-/)

  await revisions.last().click()
  await press(page, 'Roll back to here')
  await applyReview(page)
  await expect(revisions).toHaveCount(4)
  const location = async (host: string) => (await hostyard.request({ host })).headers.location
  expect(await location('shop.test')).toBe('http://shop-one.test/')
  expect(await location('blog.test')).toBe('http://blog-three.test/')
})
