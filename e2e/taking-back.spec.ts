import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test("leaves another site's password file alone, and undoes a change to it", async ({
  page,
  hostyard,
}) => {
  const made = await page.request.put('/api/v1/password-files/staff/users/bo', {
    data: { password: 'first' },
  })
  const guarded = (file: string) => `DocumentRoot ${hostyard.root}
    <Location />\nAuthType Basic\nAuthName Staff\n${file}\nRequire valid-user\n</Location>`
  await hostyard.write({ 'index.html': 'front' })
  await hostyard.loadSites({
    'a.test': guarded(`AuthUserFile ${(await made.json()).path}`),
    'b.test': guarded(''),
  })
  const headers = { Authorization: `Basic ${btoa('bo:first')}` }
  const status = async () => (await hostyard.request({ host: 'a.test', headers })).status

  await openSite(page, 'b.test')
  await openSection(page, 'Passwords')
  const dialog = page.getByRole('dialog')
  await press(page, 'Add a user')
  await fill(dialog, { 'Name of the new password file': 'staff', 'User name': 'bo', Password: 'x' })
  await page.mouse.click(5, 5)
  await expect(dialog).toContainText('Closing loses what you typed.')
  await press(dialog, 'Save user')
  await expect(dialog).toContainText('already a password file named staff, used by a.test')
  expect(await status()).toBe(200)

  await press(dialog, 'Use that file, with its 1 user')
  await press(page, 'Remove user')
  await expect(dialog).toContainText('at once on a.test')
  await press(dialog, 'Remove user')
  await expect.poll(status).toBe(401)
  await page.goto('/history/')
  await press(page.getByRole('listitem').filter({ hasText: 'Remove bo from staff' }), 'Undo')
  await expectAccessible(page)
  await press(dialog, 'Undo it')
  await expect.poll(status).toBe(200)
})

test('asks before a certificate stops covering its site, and undoes that', async ({
  page,
  hostyard,
}) => {
  const data = { source: 'local', names: ['a.test', 'www.a.test'] }
  const { certificateFile, keyFile } = await (
    await page.request.post('/api/v1/certificates', { data })
  ).json()
  await hostyard.loadSites({
    'a.test': `SSLEngine on\nSSLCertificateFile ${certificateFile}\nSSLCertificateKeyFile ${keyFile}`,
  })
  await page.goto('/certificates/')
  const [row, dialog] = [page.getByRole('listitem', { name: 'a.test' }), page.getByRole('dialog')]
  await press(row, 'Edit names')
  await press(dialog, 'Remove a.test')
  await press(dialog, 'Save names')
  await expect(dialog).toContainText('This breaks a.test')
  await press(dialog, 'Change it anyway')
  await expect(row).toContainText('Missing names')
  await row.getByText('Earlier changes').click()
  await press(row, 'Undo')
  await press(dialog, 'Undo it')
  await expect(row).toContainText('Valid')
})

test('keeps what was pasted into Import through a reload', async ({ page }) => {
  await page.goto('/config/import/')
  await page.getByLabel('Apache config').fill('ServerName kept.test')
  await page.reload()
  await expect(page.getByLabel('Apache config')).toHaveValue('ServerName kept.test')
})
