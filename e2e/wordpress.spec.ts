import { existsSync, readFileSync } from 'node:fs'
import { startPhpFpm, withoutPhpFpm } from '../test/support/php-fpm.ts'
import { fill, press } from './support/editor.ts'
import { expect, test as base } from './support/fixtures.ts'
import { MARIADB, startMariaDb } from './support/mariadb.ts'
import { applyReview } from './support/review.ts'
import { copyWordPress, SEALED_PHP, WORDPRESS } from './support/wordpress.ts'

const PASSWORD = 'correct horse battery staple 9!'

const test = base.extend<{ wordpress: { root: string; socket: string } }>({
  wordpress: [
    async ({ hostyard }, use) => {
      const database = await startMariaDb('wordpress')
      try {
        const root = `${hostyard.root}/blog`
        await copyWordPress(root, database.socket)
        const fpm = await startPhpFpm({ ...SEALED_PHP, 'opcache.enable': 'on' })
        await use({ root, socket: fpm.socket })
        await fpm.stop()
      } finally {
        await database.stop()
      }
    },
    { timeout: 180_000 },
  ],
})

const installed = !withoutPhpFpm && existsSync(WORDPRESS) && existsSync(MARIADB)
test.skip(!installed && !process.env.CI, 'It needs php-fpm, wordpress and mariadb-server.')

test("Debian's WordPress is installed, takes an image, and serves pretty permalinks", async ({
  page: dashboard,
  browser,
  hostyard,
  wordpress: { root, socket },
}) => {
  test.slow()
  await dashboard.goto('/templates/?id=wordpress')
  await fill(dashboard, { "WordPress's folder": root, 'PHP-FPM address': socket })
  await press(dashboard, 'Create folders and review')
  await applyReview(dashboard)

  const site = `http://127.0.0.1:${hostyard.port}`
  const visitor = await browser.newContext({ baseURL: site })
  const outside: string[] = []
  await visitor.route(
    ({ origin }) => origin !== site,
    (route) => {
      outside.push(route.request().url())
      return route.abort()
    },
  )
  const page = await visitor.newPage()

  await test.step('install', async () => {
    await page.goto('/')
    await page.getByLabel('Site Title').fill('Hostyard blog')
    await page.getByLabel('Username').fill('ada')
    await expect(page.locator('#pass1')).not.toHaveValue('')
    await page.locator('#pass1').fill(PASSWORD)
    await page.getByLabel('Your Email').fill('ada@example.test')
    await page.getByRole('button', { name: 'Install WordPress' }).click({ timeout: 120_000 })
    await expect(page.getByRole('heading', { name: 'Success!' })).toBeVisible()
  })

  await test.step('sign in', async () => {
    await page.goto('/wp-admin/options-permalink.php')
    // The form moves the focus here once it has loaded.
    await expect(page.locator('#user_login')).toBeFocused()
    await page.locator('#user_login').fill('ada')
    await page.locator('#user_pass').fill(PASSWORD)
    await press(page, 'Log In')
    await expect(page.getByRole('heading', { name: 'Permalink Settings' })).toBeVisible()
  })

  await test.step('open a permalink through the .htaccess that WordPress writes', async () => {
    expect((await hostyard.request({ target: '/hello-world/' })).status).toBe(404)
    await page.getByLabel('Post name', { exact: true }).check()
    await press(page, 'Save Changes')
    await expect(page.getByText('Permalink structure updated.')).toBeVisible()
    expect(readFileSync(`${root}/.htaccess`, 'utf8')).toContain('RewriteRule . /index.php [L]')
    expect((await page.goto('/hello-world/'))?.status()).toBe(200)
    await expect(page.getByRole('heading', { name: 'Hello world!', exact: true })).toBeVisible()
  })

  await test.step('upload an image', async () => {
    const buffer = await page.screenshot()
    await page.goto('/wp-admin/media-new.php?browser-uploader')
    await page
      .locator('#async-upload')
      .setInputFiles({ name: 'shot.png', mimeType: 'image/png', buffer })
    await page.locator('#html-upload').click()
    await expect(page).toHaveURL(/upload\.php/)
    const [{ source_url }] = await (await visitor.request.get('/wp-json/wp/v2/media')).json()
    expect(source_url).toMatch(/\/wp-content\/uploads\/.*shot\.png$/)
    expect((await (await visitor.request.get(source_url)).body()).equals(buffer)).toBe(true)
    expect((await visitor.request.get(`${source_url}/x.php`)).status()).toBe(403)
  })

  expect(outside).toEqual([])
  await visitor.close()
})
