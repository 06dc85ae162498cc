import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

const everyForm = `ServerAlias *.shop.test
DocumentRoot /no/such/folder
# Moved last spring
Redirect permanent /old/ /new
Alias /docs /srv/docs
RewriteEngine On
RewriteCond %{HTTP_HOST} ^www\\. [NC]
RewriteRule ^/(.*)$ http://shop.test/$1 [R=301,L]
Header always set X-Frame-Options DENY
ErrorDocument 404 /missing.html
Mystery on
<Directory /srv/docs>
Options +Indexes
AuthType Basic
AuthName Staff
AuthUserFile /etc/staff
<RequireAll>
Require ip 10.1
Require valid-user
</RequireAll>
</Directory>`

test('the empty pages pass axe', async ({ page }) => {
  for (const path of [
    '/sites/',
    '/sites/new/',
    '/server/',
    '/config/import/',
    '/draft/',
    '/none/',
  ]) {
    await page.goto(path)
    await expect(page.getByRole('heading', { level: 1 })).toBeVisible()
    await expectAccessible(page)
  }
})

test('the full pages pass axe', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'shop.test': everyForm, 'a.shop.test': '' })
  for (const path of ['/config/', '/config/edit/', '/sites/']) {
    await page.goto(path)
    await expect(page.getByRole('main').getByText('a.shop.test').first()).toBeVisible()
    await expectAccessible(page)
  }
  await page.keyboard.press('Control+k')
  await expect(page.getByRole('option', { name: /a\.shop\.test/ })).toBeVisible()
  await expectAccessible(page)
})

test('the editor and its review pass axe', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'shop.test': everyForm, 'b.test': '' })
  await openSite(page, 'shop.test')
  await expect(page.getByRole('img', { name: 'warning' }).first()).toBeVisible()
  await page
    .locator('details')
    .evaluateAll((all) => all.forEach((one) => one.setAttribute('open', '')))
  await fill(page, { 'Other names': 'b.test' })
  await expectAccessible(page)
  await page.getByRole('radio', { name: 'Text' }).click()
  await expect(page.locator('.cm-lint-marker-warning').first()).toBeVisible()
  await expectAccessible(page)
  await press(page, 'Review changes')
  await expect(page.getByText('Side effect').first()).toBeVisible()
  await expectAccessible(page)
})
