import { existsSync } from 'node:fs'
import { startPhpFpm, withoutPhpFpm } from '../test/support/php-fpm.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test.skip(withoutPhpFpm, 'It needs php-fpm.')

test('a PHP site from three fields, with a front controller', async ({ page, hostyard }) => {
  const fpm = await startPhpFpm()
  try {
    await hostyard.write({ 'index.php': '<?php echo "PHP at $_SERVER[REQUEST_URI]";' })
    await page.goto('/sites/new/')
    await page.getByRole('radio', { name: 'PHP' }).click()
    await fill(page, { Name: 'app.test', Folder: hostyard.root, 'PHP-FPM address': 'nowhere' })
    await expect(page.getByText(/^Must be like \/run/).first()).toBeVisible()
    await fill(page, { 'PHP-FPM address': fpm.socket })
    const scripts = await openSection(page, 'PHP and CGI')
    await scripts.getByLabel('Send every path that is no file').check()
    await press(scripts, 'Add a CGI folder')
    await fill(scripts, { 'URL path': '/cgi/', 'Folder of CGI scripts': `${hostyard.root}/cgi/` })
    await expect(scripts.getByText(/CGI is off unless .* --allow-cgi/)).toBeVisible()
    await expectAccessible(page)
    await save(page)

    expect((await hostyard.request({ target: '/' })).body).toBe('PHP at /')
    expect((await hostyard.request({ target: '/cart/3' })).body).toBe('PHP at /cart/3')
    expect((await hostyard.request({ target: '/cgi/x' })).status).toBe(503)
  } finally {
    await fpm.stop()
  }
})

test('an imported mod_php site changes to PHP-FPM in one click', async ({ page, hostyard }) => {
  await hostyard.write({ 'index.php': '<?php' })
  await hostyard.loadSites({
    'old.test': `DocumentRoot ${hostyard.root}\nAddType application/x-httpd-php .php`,
  })
  expect((await hostyard.request({ target: '/index.php' })).status).toBe(503)
  await page.goto('/findings/')
  await page.getByRole('button', { name: /^Run PHP with PHP-FPM at / }).click()
  await page.getByRole('link', { name: 'Review draft' }).click()
  await press(page, 'Apply')
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
  await openSite(page, 'old.test')
  await expect(page.getByRole('radio', { name: 'PHP' })).toBeChecked()
  // The machine's own PHP-FPM may be installed and stopped, and then has no socket.
  const address = page.getByLabel('PHP-FPM address')
  const hint = existsSync(await address.inputValue()) ? /^Found on this/ : /No running PHP-FPM/
  await expect(address).toHaveAccessibleDescription(hint)
})
