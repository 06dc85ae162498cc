import { readFile } from 'node:fs/promises'
import { gunzipSync } from 'node:zlib'
import type { Page } from '@playwright/test'
import { TOTP } from 'otpauth'
import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { admin, expect, test } from './support/fixtures.ts'

async function signInAs(page: Page, name: string, password: string) {
  await page.context().clearCookies()
  await page.goto('/')
  await fill(page, { 'User name': name, Password: password })
  await press(page, 'Sign in')
}

async function addUser(page: Page, name: string, role: string): Promise<string> {
  await page.goto('/people/')
  await fill(page, { 'User name': name })
  await page.getByLabel('Role', { exact: true }).selectOption(role)
  await press(page, 'Add user')
  return page.getByRole('status').locator('code').innerText()
}

test('shows a viewer no way to change anything', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'a.test': `DocumentRoot ${hostyard.root}` })
  await signInAs(page, 'vi', await addUser(page, 'vi', 'viewer'))
  const refused: string[] = []
  page.on('response', (response) => response.status() === 403 && refused.push(response.url()))
  const pages = page.getByRole('navigation', { name: 'Pages' })
  await pages.getByRole('link', { name: 'Sites' }).click()
  await expect(pages.getByRole('link', { name: /People|Audit|Backup|Templates/ })).toHaveCount(0)
  await expect(page.getByRole('switch')).toBeDisabled()
  await expect(page.getByRole('link', { name: /New site|Add a site|Import/ })).toHaveCount(0)
  await press(page, 'Actions for a.test')
  await expect(page.getByRole('menuitem')).toHaveText(['Live log', 'Traffic', 'History'])
  await page.keyboard.press('Escape')
  await page.getByRole('link', { name: 'a.test' }).click()
  await expect(page.getByText('As a viewer')).toBeVisible()
  await expect(page.locator('fieldset').getByRole('textbox').first()).toBeDisabled()
  await expect(page.getByRole('button', { name: 'Review changes' })).toHaveCount(0)
  await expect(page.getByText('Answered by')).toBeVisible()
  await page.goto('/people/')
  await expect(page.getByText('This page needs an admin')).toBeVisible()
  expect(refused).toEqual([])
})

test('keeps an editor to the folders that an admin allows', async ({ page, hostyard }) => {
  const password = await addUser(page, 'ed', 'editor')
  await fill(page, { Folder: `${hostyard.root}/shared` })
  await press(page, 'Allow')
  await expect(page.getByRole('button', { name: `Remove ${hostyard.root}/shared` })).toBeVisible()
  await expectAccessible(page)

  await signInAs(page, 'ed', password)
  await expect(page.getByRole('link', { name: 'Templates', exact: true })).toBeVisible()
  await expect(page.getByRole('link', { name: 'People' })).toHaveCount(0)
  await page.goto('/sites/new/?name=a.test')
  await fill(page, { Folder: hostyard.root })
  await press(page, 'Review changes')
  await expect(page.getByText("outside the editors' folders").first()).toBeVisible()

  await signInAs(page, admin.name, admin.password)
  await page.getByRole('link', { name: 'Audit log' }).click()
  await page.getByRole('searchbox', { name: 'Search the audit log' }).fill('as editor')
  await expect(page.getByRole('main').getByRole('listitem')).toHaveText([
    /ada.*add user.*ed, as editor/,
  ])
  await expectAccessible(page)
})

test("keeps a new user's password in sight, and asks before a role changes", async ({ page }) => {
  const password = await addUser(page, 'vi', 'viewer')
  await page.getByRole('link', { name: 'Audit log' }).click()
  await page.getByRole('link', { name: 'People' }).click()
  await expect(page.getByText(password)).toBeVisible()

  const roles = async () =>
    (await (await page.request.get('/api/v1/users')).json()).items.map(({ role }) => role)
  await page.getByLabel('Role of vi').press('a')
  await press(page, 'Change role')
  await expect(page.getByRole('dialog')).toContainText('Make vi an admin?')
  expect(await roles()).toEqual(['admin', 'viewer'])
  await press(page.getByRole('dialog'), 'Change role')
  await expect.poll(roles).toEqual(['admin', 'admin'])
})

test('turns on two-factor sign-in, and then asks for a code', async ({ page }) => {
  await page.goto('/account/')
  await press(page, 'Turn on')
  await fill(page, { 'Your password': admin.password })
  await press(page, 'Continue')
  await expect(page.getByRole('img', { name: 'QR code of the key' })).toBeVisible()
  await expectAccessible(page)
  const app = new TOTP({ secret: await page.getByRole('dialog').locator('code').innerText() })
  await fill(page, { Code: app.generate() })
  await press(page, 'Continue')
  const recovery = await page.getByRole('dialog').getByRole('listitem').first().innerText()
  await page.mouse.click(5, 5)
  await page.keyboard.press('Escape')
  await press(page, 'I have saved them')

  await signInAs(page, admin.name, admin.password)
  await fill(page, { Code: 'wrong' })
  await press(page, 'Sign in')
  await expect(page.getByText('The code is wrong')).toBeVisible()
  await fill(page, { Code: recovery })
  await press(page, 'Sign in')
  await expect(page.getByRole('navigation', { name: 'Pages' })).toBeVisible()
  await page.goto('/account/')
  await expect(page.getByText('9 recovery codes left')).toBeVisible()
  await press(page, 'End session')
  await expect(page.getByRole('button', { name: 'End session' })).toHaveCount(0)
})

test('downloads a backup', async ({ page }) => {
  await page.goto('/backup/')
  await expectAccessible(page)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    press(page, 'Download a backup'),
  ])
  expect(download.suggestedFilename()).toMatch(/^hostyard-.*\.tar\.gz$/)
  expect(gunzipSync(await readFile(await download.path())).includes('SQLite format 3')).toBe(true)
})
