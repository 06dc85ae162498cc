import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test('invalid fields are listed by their plain names, with no retry', async ({ page }) => {
  await page.goto('/sites/new/')
  await fill(page, { Name: 'shop.test', 'Other names': 'https://www.shop.test/', Folder: '~/shop' })
  const faults = [/^Other names: No request can have/, /^Folder: Only a shell knows/]
  await expect(
    page.getByRole('listitem').filter({ hasText: /^(Other names|Folder): / }),
  ).toHaveText(faults)
  await press(page, 'Review changes')
  const review = page.getByRole('dialog')
  await expect(review.getByRole('alert').getByRole('listitem')).toHaveText(faults)
  await expect(review.getByRole('button', { name: 'Try again' })).toHaveCount(0)
  await expectAccessible(page)
})

test('a review that failed for another reason can be tried again', async ({ page, hostyard }) => {
  await page.goto('/sites/new/')
  await fill(page, { Name: 'shop.test', Folder: hostyard.root })
  await page.route('**/api/v1/changes?*', (route) => route.abort())
  await press(page, 'Review changes')
  const review = page.getByRole('dialog')
  await expect(review.getByRole('alert')).toContainText("Can't reach Hostyard")
  await expect(review.getByRole('button', { name: 'Try again' })).toBeVisible()
})
