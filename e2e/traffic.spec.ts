import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

const MARKUP = '<img/src=x/onerror=alert(1)>'

test.beforeEach(async ({ hostyard }) => {
  await hostyard.write({ 'index.html': 'home', 'page.html': 'page' })
  const root = `DocumentRoot ${hostyard.root}`
  await hostyard.loadSites({ 'shop.test': root, 'blog.test': root })
})

test('the live log follows a site, filters, keeps markup as text, and opens a trace', async ({
  page,
  hostyard,
}) => {
  await page.goto('/logs/')
  await expect(page.getByText('No requests yet')).toBeVisible()
  await expectAccessible(page)

  await hostyard.request({ host: 'blog.test' })
  await hostyard.request({ host: 'shop.test', target: '/page.html?q=1' })
  const headers = { 'User-Agent': `${MARKUP}\t\x9b`, Referer: 'javascript:alert(1)' }
  await hostyard.request({ host: 'shop.test', target: `/${MARKUP}`, headers })
  const lines = page.getByRole('list', { name: 'Requests' }).getByRole('listitem')
  await expect(lines).toHaveCount(3)
  await expect(lines.first()).toContainText(`GET shop.test/${MARKUP}`)
  await expect(lines.first()).toContainText(String.raw`${MARKUP}\t\x9b`)
  await expect(lines.locator('img')).toHaveCount(0)
  await expectAccessible(page)

  await press(page, 'Site: All sites')
  await page.getByRole('option', { name: /shop\.test/ }).click()
  await expect(lines).toHaveCount(2)
  await page.getByLabel('Status', { exact: true }).selectOption('Errors')
  await expect(lines).toHaveText([/404.*doesn't exist/])
  await page.getByLabel('Status', { exact: true }).selectOption('Any status')
  await page.getByLabel('Search requests').fill('page q=1')
  await expect(lines).toHaveText([/200.*page\.html\?q=1/])

  await page.reload()
  await lines.getByRole('link').click()
  await expect(page).toHaveURL(/\/preview\//)
  await expect(page.getByText(join(hostyard.root, 'page.html')).first()).toBeVisible()
})

test('charts count the server and a site, and an unknown name becomes a site', async ({
  page,
  hostyard,
}) => {
  for (const host of ['shop.test', 'blog.test', 'new.test', 'new.test']) {
    await hostyard.request({ host })
  }
  await hostyard.request({ host: 'blog.test', target: '/missing' })
  await page.goto('/traffic/')
  const card = (name: string) => page.getByRole('region', { name, exact: true })
  await expect(card('Requests')).toContainText('5 requests')
  await expect(card('Statuses')).toContainText('1 client error, 0 server errors')
  for (const name of ['Requests', 'Statuses', 'Latency', 'Bytes sent']) {
    await expect(card(name).getByRole('application')).toBeVisible()
  }
  await expect(card('Unknown host names').getByRole('listitem')).toHaveText([
    /new\.test.*2 requests.*answered by shop\.test/,
  ])
  await expectAccessible(page)

  await page.getByRole('link', { name: 'Create this site' }).click()
  await expect(page.getByRole('textbox').first()).toHaveValue('new.test')
  await press(page, 'Review changes')
  await expect(page.getByRole('dialog')).toContainText(
    'This changes the answer to 2 recent requests, of 5 sampled.',
  )
  await expectAccessible(page)

  await openSite(page, 'blog.test')
  await press(page, 'Actions')
  await page.getByRole('menuitem', { name: 'Traffic' }).click()
  await expect(card('Requests')).toContainText('2 requests')
})

test('only the traffic page loads the charting library', async ({ page }) => {
  const charting: Promise<boolean>[] = []
  page.on('response', (response) => {
    if (!response.url().endsWith('.js')) return
    charting.push(
      response.text().then(
        (code) => code.includes('recharts-wrapper'),
        () => false,
      ),
    )
  })
  await page.goto('/logs/')
  await expect(page.getByText('No requests yet')).toBeVisible()
  expect(await Promise.all(charting)).not.toContain(true)
  await page.getByRole('link', { name: 'Charts' }).click()
  await expect(page.getByRole('application')).toHaveCount(4)
  expect(await Promise.all(charting)).toContain(true)
})

test('a site gets its own logs from the form, and a file that fails is reported', async ({
  page,
  hostyard,
}) => {
  const log = join(hostyard.root, '../shop.log')
  await openSite(page, 'shop.test')
  const form = await openSection(page, 'Logs')
  await press(form, 'Add a format')
  await fill(form, { 'Format string': '"%r" %>s', Nickname: 'short' })
  await press(form, 'Add an access log')
  await fill(form, { 'Log requests to': log, Format: 'short', 'Only if': 'env=!quiet' })
  await press(form, 'Add an error log')
  await fill(form, { 'Log errors to': join(hostyard.root, 'none/error.log') })
  await press(form, 'Set the level')
  await fill(form, { 'The error log takes': 'Missing files too' })
  await expectAccessible(page)
  await save(page)

  await hostyard.request({ host: 'shop.test', target: '/missing' })
  await expect
    .poll(() => existsSync(log) && readFileSync(log, 'utf8'))
    .toBe('"GET /missing HTTP/1.1" 404\n')
  await page.goto('/logs/')
  await expect(page.getByText("error.log: its folder doesn't exist")).toBeVisible()
  await expectAccessible(page)
})
