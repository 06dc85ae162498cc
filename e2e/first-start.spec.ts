import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { admin, expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test.describe('signed out', () => {
  test.use({ signedIn: false })

  test('goes from the setup link to a served page', async ({ page, hostyard }) => {
    await hostyard.write({ 'shop/index.html': 'Welcome to the shop' })
    await page.goto(`/setup/?token=${hostyard.setupToken}`)
    await fill(page, { 'User name': admin.name, Password: 'short' })
    await press(page, 'Create account')
    await expect(page.getByLabel('Password')).toHaveAccessibleDescription(/Must have at least 10/)
    await expectAccessible(page)
    await fill(page, { Password: admin.password })
    await press(page, 'Create account')
    await expect(page).toHaveURL('/')

    await page.getByRole('navigation').getByRole('link', { name: 'Sites' }).click()
    await page.getByRole('link', { name: 'Add a site' }).click()
    await fill(page, { Name: 'shop.test', Folder: `${hostyard.root}/shop` })
    await expect(page.getByLabel('Apache text')).toContainText('ServerName shop.test')
    await expect(page.getByRole('region', { name: 'Preview' })).toContainText(
      /200.*this site.*shop\/index\.html/,
    )

    await press(page, 'Review changes')
    await expect(page.getByRole('dialog')).toContainText(`DocumentRoot ${hostyard.root}/shop`)
    expect((await hostyard.request({ host: 'shop.test' })).status).toBe(404)
    await applyReview(page)
    expect((await hostyard.request({ host: 'shop.test' })).body).toBe('Welcome to the shop')
    await expect(page.getByRole('heading', { name: 'shop.test' })).toBeVisible()
  })
})

test('changes the password, signs out, and signs in at the page asked for', async ({ page }) => {
  await page.goto('/account/')
  await fill(page, { 'Current password': admin.password, 'New password': 'another long phrase' })
  await press(page, 'Change password')
  await expect(page.getByText('Your password is changed')).toBeVisible()
  await press(page, admin.name)
  await page.getByRole('menuitem', { name: 'Sign out' }).click()
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible()

  await page.goto('/server/')
  await fill(page, { 'User name': admin.name, Password: admin.password })
  await press(page, 'Sign in')
  await expect(page.getByRole('main').getByRole('alert')).toContainText(/password/i)
  await expectAccessible(page)
  await fill(page, { Password: 'another long phrase' })
  await press(page, 'Sign in')
  await expect(page.getByRole('heading', { name: 'Listeners' })).toBeVisible()
})

test('makes an API token that works until it is revoked', async ({ page, hostyard }) => {
  await page.goto('/account/')
  await fill(page, { 'Token name': 'Deploy' })
  await press(page, 'Create token')
  const token = await page.getByRole('status').locator('code').innerText()
  const headers = { Authorization: `Bearer ${token}` }
  const status = async () => (await fetch(`${hostyard.url}/api/v1/status`, { headers })).status
  expect(await status()).toBe(200)
  await expectAccessible(page)
  await press(page, 'Revoke')
  await press(page.getByRole('dialog'), 'Revoke')
  await expect.poll(status).toBe(401)
})
