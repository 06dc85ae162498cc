import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test('the doctor names a missing root, until it is there', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'a.test': `DocumentRoot ${hostyard.root}/a` })
  await page.goto('/doctor/')
  const roots = page.getByRole('region', { name: 'roots' })
  await expect(roots).toContainText(`${hostyard.root}/a, doesn't exist`)
  await expectAccessible(page)
  await hostyard.write({ 'a/index.html': 'a' })
  await expect(async () => {
    await press(page, 'Check again')
    await expect(roots).toContainText('Fine', { timeout: 2000 })
  }).toPass()
})

test('a route is found in the reference, and read', async ({ page, hostyard }) => {
  await page.goto('/reference/')
  await page.getByLabel('Search routes').fill('post purge')
  const route = page.getByRole('main').getByRole('listitem')
  await expect(route).toHaveCount(1)
  await route.getByRole('button').click()
  await expect(page).toHaveURL(/route=purgeCache/)
  await page.reload()
  await expect(route).toContainText('editor')
  await expect(route).toContainText(`curl -X POST '${hostyard.url}/api/v1/cache/purge' -H`)
  await expect(route).toContainText('Body: application/json, up to 1 MiB')
  await route.getByText('4XX').click()
  await expect(route).toContainText('"too-large"')
  await expectAccessible(page)
})

test('limits are set for a site and for the main server', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'a.test': `DocumentRoot ${hostyard.root}` })
  await hostyard.write({ 'index.html': 'a' })
  const status = async (target: string) =>
    (await hostyard.request({ host: 'a.test', target })).status
  await openSite(page, 'a.test')
  const form = await openSection(page, 'Limits')
  const rate = form.getByLabel('Rate for each client')
  await rate.pressSequentially('2')
  await expect(form.getByRole('alert')).toContainText('requests and of seconds')
  await rate.pressSequentially(' 3600')
  await expect(form.getByRole('alert')).toHaveCount(0)
  await expect(form.getByLabel('Connections for each worker')).toHaveCount(0)
  await expectAccessible(page)
  await save(page)
  expect([await status('/'), await status('/'), await status('/')]).toEqual([200, 200, 429])

  await page.goto('/server/')
  await fill(await openSection(page, 'Limits'), {
    'Longest URL line, bytes': '100',
    'Reuse connections': 'Off',
    'Connections for each worker': '500',
  })
  await save(page)
  expect(await status(`/${'a'.repeat(200)}`)).toBe(414)
  expect(await hostyard.cli('export')).toMatch(/KeepAlive Off[^]*MaxConnections 500/)
})

test('the HTTPS switch takes a click during which it moves', async ({ page, hostyard }) => {
  await hostyard.loadSites({ 'a.test': `DocumentRoot ${hostyard.root}` })
  await openSite(page, 'a.test')
  const https = page.getByRole('switch', { name: 'HTTPS' })
  // The first remarks may move it before the press, which then lands beside it.
  await expect(async () => {
    await page.mouse.move(0, 0)
    await page.mouse.up()
    await https.hover()
    await page.mouse.down()
    expect(await https.evaluate((element) => element.matches(':active'))).toBe(true)
  }).toPass()
  await page.getByRole('button', { name: 'Add an address' }).dispatchEvent('click')
  await expect(page.getByLabel('Address 2', { exact: true })).toBeVisible()
  await page.mouse.up()
  await expect(page.getByRole('switch', { name: 'HTTPS', includeHidden: true })).toBeChecked()
})
