import { createHash } from 'node:crypto'
import { startUpstream } from '../test/support/upstreams.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test.beforeEach(async ({ page, hostyard }) => {
  await hostyard.write({
    'shop/index.html': 'shop',
    'shop/start.html': 'start',
    'shop/missing.html': 'Not here',
    'shop/admin/index.html': 'admin',
    'shop/files/a.txt': 'a',
    'manual/intro.html': 'intro',
  })
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop\n# Nobody knows why\nMysteryDirective on`,
    'app.test': '',
  })
  await openSite(page, 'shop.test')
})

test.afterEach(async ({ page }) => {
  const exported = await (await page.request.get('/api/v1/config/apache')).text()
  expect(exported).toMatch(/# Nobody knows why\s+MysteryDirective on/)
})

test('redirects, in the order shown', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Redirects')
  await press(form, 'Add a redirect')
  await expect(form.getByLabel('From')).toBeFocused()
  await fill(form, { From: '/old', To: 'http://new.test/all' })
  await press(form, 'Add a redirect')
  const second = form.getByRole('group', { name: 'Redirect 2' })
  await fill(second, {
    Match: 'Pattern',
    From: '^/old/(\\d+)$',
    To: 'http://new.test/item/$1',
    Status: '301 Permanent',
  })
  await press(second, 'Move up')
  await save(page)
  const answerTo = (target: string) => hostyard.request({ target })
  expect(await answerTo('/old/7')).toMatchObject({
    status: 301,
    headers: { location: 'http://new.test/item/7' },
  })
  expect(await answerTo('/old/x')).toMatchObject({
    status: 302,
    headers: { location: 'http://new.test/all/x' },
  })
})

test('aliases', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Aliases')
  await press(form, 'Add an alias')
  await fill(form, { 'URL path': 'docs/', 'Folder or file': `${hostyard.root}/manual` })
  await save(page)
  expect((await hostyard.request({ target: '/docs/intro.html' })).body).toBe('intro')
})

test('rewrites with a condition, tried before they are saved', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Rewrites')
  await press(form, 'Add a rewrite')
  await fill(form, { Pattern: '^/go/(\\w+)$', 'Rewrite to': '/$1.html', Flags: 'NC, L' })
  await press(form, 'Add a condition')
  await fill(form, { 'Only if': '%{HTTP_USER_AGENT}', Matches: '^robot' })
  const tester = form.getByRole('group', { name: 'Rewrite tester' })
  await fill(tester, { 'Test a path or URL': '/GO/start' })
  await expect(tester.getByRole('status')).toContainText(/404.*GO\/start/)
  await fill(tester, { 'With a request header': 'User-Agent: robot' })
  await expect(tester.getByRole('status')).toContainText(/200.*shop\/start\.html/)
  await save(page)
  const target = '/GO/start'
  expect((await hostyard.request({ target, headers: { 'User-Agent': 'robot' } })).body).toBe(
    'start',
  )
  expect((await hostyard.request({ target })).status).toBe(404)
})

test('headers', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Headers')
  await press(form, 'Add a header')
  await fill(form, { Header: 'X-Motto', Value: 'say "hi" <b>' })
  await save(page)
  expect((await hostyard.request({ target: '/nothing' })).headers['x-motto']).toBe('say "hi" <b>')
})

test('access lists that allow, and that block', async ({ page, hostyard }) => {
  const statusFrom = async (client: string, target = '/admin/') =>
    (await hostyard.request({ client, target })).status
  const form = await openSection(page, 'Access')
  await fill(form, { Which: '/admin' })
  await press(form, 'Add an access list')
  await fill(form, { Values: '127.5.0.0/16' })
  await save(page)
  expect(await statusFrom('127.5.1.1')).toBe(200)
  expect(await statusFrom('127.6.1.1')).toBe(403)
  expect(await statusFrom('127.6.1.1', '/')).toBe(200)

  await fill(form, { Rule: 'Block addresses' })
  await save(page)
  expect(await statusFrom('127.5.1.1')).toBe(403)
  expect(await statusFrom('127.6.1.1')).toBe(200)
})

test('passwords', async ({ page, hostyard }) => {
  const statusAs = async (login: string) => {
    const headers = { Authorization: `Basic ${btoa(login)}` }
    return (await hostyard.request({ target: '/admin/', headers })).status
  }
  const form = await openSection(page, 'Passwords')
  await fill(form, { Which: '/admin' })
  await press(form, 'Ask for a password')
  await press(form, 'Add a user')
  const dialog = page.getByRole('dialog')
  await fill(dialog, {
    'Name of the new password file': 'staff',
    'User name': 'bo',
    Password: 'sesame',
  })
  await press(dialog, 'Save user')
  await expect(form.getByRole('list', { name: 'Users' })).toContainText('bo')
  await save(page)
  expect(await statusAs('bo:sesame')).toBe(200)
  expect(await statusAs('bo:wrong')).toBe(401)

  await press(form, 'Stop asking for a password')
  await save(page)
  expect(await statusAs('bo:wrong')).toBe(200)
})

test("a password for one path keeps the whole site's access list", async ({ page, hostyard }) => {
  const access = await openSection(page, 'Access')
  await press(access, 'Add an access list')
  await fill(access, { Values: '127.5' })
  const passwords = await openSection(page, 'Passwords')
  await fill(passwords, { Which: '/admin' })
  await press(passwords, 'Ask for a password')
  await hostyard.write({
    users: `bo:{SHA}${createHash('sha1').update('sesame').digest('base64')}\n`,
  })
  await fill(passwords, { 'Password file': `${hostyard.root}/users` })
  await save(page)
  const request = { target: '/admin/', headers: { Authorization: `Basic ${btoa('bo:sesame')}` } }
  expect((await hostyard.request({ ...request, client: '127.5.1.1' })).body).toBe('admin')
  expect((await hostyard.request({ ...request, client: '127.6.1.1' })).status).toBe(403)
})

test('the review waits for the checks, and shows those that fail', async ({ page }) => {
  const passwords = await openSection(page, 'Passwords')
  await fill(passwords, { 'Applies to': 'Folder', Which: '/admin' })
  await expect(passwords.getByRole('alert')).toContainText("outside this site's folder")

  let release
  const released = new Promise((resolve) => (release = resolve))
  await page.route('**/verify', (route) => released.then(() => route.continue()))
  const form = await openSection(page, 'Error pages')
  await press(form, 'Add an error page')
  await fill(form, { 'Path, URL or message': '/nowhere.html' })
  const reviewed = page.waitForResponse(/changes\?dryRun/)
  await press(page, 'Review changes')
  await reviewed
  const dialog = page.getByRole('dialog')
  await expect(dialog.getByRole('button', { name: 'Apply' })).toBeDisabled()
  release()
  await expect(dialog.getByRole('list', { name: 'Checks' })).toContainText('/nowhere.html gets 404')
})

test('error pages', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Error pages')
  await press(form, 'Add an error page')
  await fill(form, { 'Path, URL or message': '/missing.html' })
  await save(page)
  expect(await hostyard.request({ target: '/nothing' })).toMatchObject({
    status: 404,
    body: 'Not here',
  })
})

test('listings and index files', async ({ page, hostyard }) => {
  const form = await openSection(page, 'Folders')
  await press(form, 'Index files')
  await press(form, 'Remove index.html')
  await fill(form, { 'Index files, in the order tried': 'start.html' })
  await fill(form, { Which: `${hostyard.root}/shop/files` })
  await press(form, 'Add settings for one part')
  await fill(form, { 'List files': 'On' })
  await save(page)
  expect((await hostyard.request()).body).toBe('start')
  expect((await hostyard.request({ target: '/files/' })).body).toContain('a.txt')
  expect((await hostyard.request({ target: '/admin/' })).status).toBe(403)
})

test('on an app site, a redirect, a password and a header do what they say', async ({
  page,
  hostyard,
}) => {
  const app = await startUpstream((_, response) =>
    response.setHeader('X-Frame-Options', 'SAMEORIGIN').end('app'),
  )
  const answerTo = (target: string) => hostyard.request({ host: 'app.test', target })
  await hostyard.write({ users: '' })
  await openSite(page, 'app.test')
  await page.getByRole('radio', { name: 'Upstream' }).click()
  await fill(page, { 'Upstream URL': `${app.url}/ ` })
  const redirects = await openSection(page, 'Redirects')
  await press(redirects, 'Add a redirect')
  await redirects.getByLabel('From').pressSequentially('old')
  await fill(redirects, { To: 'http://new.test/' })
  const headers = await openSection(page, 'Headers')
  await press(headers, 'Add a header')
  await headers.getByLabel('Header', { exact: true }).pressSequentially('X-Frame-Options: DENY')
  const passwords = await openSection(page, 'Passwords')
  await fill(passwords, { 'Applies to': 'Folder', Which: '/srv/app/admin' })
  await expect(passwords.getByRole('alert')).toContainText('Choose URL path')
  await fill(passwords, { Which: 'admin' })
  await press(passwords, 'Ask for a password')
  await fill(passwords, { 'Password file': `${hostyard.root}/users` })
  await expect(page.getByRole('list', { name: 'Checks' })).toContainText(/admin from \S+ gets 401/)
  await save(page)
  expect((await answerTo('/old')).headers.location).toBe('http://new.test/')
  expect((await answerTo('/admin')).status).toBe(401)
  expect((await answerTo('/')).headers['x-frame-options']).toBe('DENY')
  app.stop()

  await press(redirects, 'Add a redirect')
  await fill(redirects.getByRole('group', { name: 'Redirect 2' }), { From: '/old/a', To: '/b' })
  await expect(page.getByRole('list', { name: 'Checks' })).toContainText('Another rule answers')
  await press(page, 'Review changes')
  await expect(page.getByRole('dialog')).toContainText('Another rule answers')
})

test('a whole site as an upstream, then as a redirect', async ({ page, hostyard }) => {
  const request = { host: 'app.test', target: '/start.html' }
  await openSite(page, 'app.test')
  await page.getByRole('radio', { name: 'Upstream' }).click()
  await fill(page, { 'Upstream URL': `http://127.0.0.1:${hostyard.port}/` })
  await save(page)
  expect((await hostyard.request(request)).body).toBe('start')

  await page.getByRole('radio', { name: 'Redirect' }).click()
  await fill(page, { 'Redirect to': 'http://shop.test/' })
  await save(page)
  expect((await hostyard.request(request)).headers.location).toBe('http://shop.test/start.html')
})
