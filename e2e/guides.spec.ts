import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test.beforeEach(async ({ hostyard }) => {
  await hostyard.write({ 'shop/index.html': 'shop', 'blog/index.html': 'blog' })
  const address = `127.0.0.1:${hostyard.port}`
  const site = (name: string) =>
    `<VirtualHost ${address}>\nServerName ${name}.test\nDocumentRoot ${hostyard.root}/${name}\n</VirtualHost>\n`
  await hostyard.load(`Listen ${address}\n${site('shop')}${site('blog')}`)
})

test('a site moves to its own IP, and answers on both meanwhile', async ({ page, hostyard }) => {
  const { port } = hostyard
  const blogOn = async (ip: string) => (await hostyard.request({ ip, host: 'blog.test' })).body
  const { items } = await (await page.request.get('/api/v1/vhosts')).json()
  await page.goto(`/migrate/?id=${items[1].id}`)
  await fill(page, { 'New IP': '127.0.0.7' })
  await press(page, 'Plan the move')
  await press(page, `Add 127.0.0.7:${port}`)
  await applyReview(page)
  expect([await blogOn('127.0.0.1'), await blogOn('127.0.0.7')]).toEqual(['blog', 'blog'])
  await expect(page.getByRole('row', { name: /blog\.test.*127\.0\.0\.7/ })).toBeVisible()
  await expectAccessible(page)

  await page.getByRole('checkbox', { name: /DNS has the new IP/ }).check()
  await press(page, `Retire 127.0.0.1:${port}`)
  await applyReview(page)
  await expect(page.getByText('The move is done')).toBeVisible()
  expect([await blogOn('127.0.0.1'), await blogOn('127.0.0.7')]).toEqual(['shop', 'blog'])
})

test('the ServerPath helper lets a client with no Host reach each site', async ({
  page,
  hostyard,
}) => {
  const withNoHost = async (target: string) => (await hostyard.request({ host: null, target })).body
  await page.goto(`/server-path/?address=127.0.0.1:${hostyard.port}`)
  await fill(page, {
    'shop.test': '/store/',
    'blog.test': 'news',
  })
  await expectAccessible(page)
  await press(page, 'Review')
  await applyReview(page)
  await expect(page.getByText('It is live', { exact: true })).toBeVisible()
  expect([await withNoHost('/store/'), await withNoHost('/news/')]).toEqual(['shop', 'blog'])
  expect(await withNoHost('/')).toMatch(/href="[^"]*\/store\/".*href="[^"]*\/news\/"/s)
})
