import { startUpstream } from '../test/support/upstreams.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

test('a cache is turned on in the form, watched and purged', async ({ page, hostyard }) => {
  let fetches = 0
  const app = await startUpstream((_, response) =>
    response.setHeader('Cache-Control', 'max-age=600').end(String(++fetches)),
  )
  const get = async (target: string) => (await hostyard.request({ host: 'app.test', target })).body
  try {
    await hostyard.loadSites({ 'app.test': `ProxyPass / ${app.url}/` })
    await page.goto('/cache/')
    await expect(page.getByText('No site has a cache')).toBeVisible()

    await openSite(page, 'app.test')
    const form = await openSection(page, 'Cache')
    await press(form, 'Cache responses')
    await press(form, 'Add an exception')
    await fill(form, { 'Never cache this path or URL': '/live', 'Size limit': '50M' })
    await form.getByLabel('Send a stale response').uncheck()
    await expectAccessible(page)
    await save(page)
    expect(await hostyard.cli('export')).toContain('CacheStaleOnError Off')

    const bodies: string[] = []
    for (const target of ['/a', '/a', '/b', '/b', '/live', '/live']) bodies.push(await get(target))
    expect(bodies).toEqual(['1', '1', '2', '2', '3', '4'])

    await page.getByRole('link', { name: 'Cache', exact: true }).click()
    const card = page.getByRole('region', { name: 'app.test' })
    await expect(card).toContainText('50%')
    await expect(card).toContainText('2 responses · limit 50 MiB')
    await expectAccessible(page)

    await press(card, 'Purge app.test')
    const dialog = page.getByRole('dialog')
    await fill(dialog, { 'URL or path': 'a' })
    await press(dialog, 'Purge')
    await expect(dialog.getByRole('alert')).toContainText('Must be a path')
    await fill(dialog, { 'URL or path': '/a' })
    await press(dialog, 'Purge')
    await expect(card).toContainText('1 response ·')
    expect([await get('/a'), await get('/b')]).toEqual(['5', '2'])

    await press(page, 'Purge every site')
    await press(dialog, 'Purge everything')
    await expect(card).toContainText('0 responses')
  } finally {
    app.stop()
  }
})
