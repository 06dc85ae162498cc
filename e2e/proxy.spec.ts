import { startUpstream, type TestUpstream } from '../test/support/upstreams.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

let apps: TestUpstream[]

test.beforeEach(async ({ hostyard }) => {
  apps = await Promise.all(
    ['one', 'two'].map((name) =>
      startUpstream(({ url, headers }, response) => {
        response.setHeader('Set-Cookie', 'id=1; Path=/inner')
        response.end(`${name} ${url} ${headers.host}`)
      }),
    ),
  )
  await hostyard.write({ 'api/own': 'file' })
  await hostyard.loadSites({ 'app.test': `DocumentRoot ${hostyard.root}` })
})

test.afterEach(() => apps.forEach((app) => app.stop()))

test('a path is passed on with its options, and an exception before it', async ({
  page,
  hostyard,
}) => {
  const [{ url, stop }] = apps as [TestUpstream]
  await openSite(page, 'app.test')
  const form = await openSection(page, 'Reverse proxy')
  await press(form, 'Pass a path on')
  await fill(form, { 'URL path': '/api/', 'Pass to': `${url}/`, 'Time limit, s': '7' })
  for (const box of ['WebSockets', 'Keep the path as sent', 'Send the name that the visitor']) {
    await form.getByLabel(box).check()
  }
  await press(form, 'Pass a path on')
  const second = form.getByRole('group', { name: 'Proxy rule 2' })
  await fill(second, { 'URL path': '/api/own', 'Pass to': '!' })
  await press(second, 'Move up')
  await press(form, 'Map cookies')
  await fill(form, { Replace: '/inner', With: '/api' })
  await expectAccessible(page)
  await save(page)

  const exported = await hostyard.cli('export')
  expect(exported).toContain(`ProxyPass /api/ ${url}/ timeout=7 upgrade=websocket nocanon`)
  expect(exported).toContain(`ProxyPassReverse /api/ ${url}/`)
  expect((await hostyard.request({ target: '/api/own' })).body).toBe('file')
  expect(await hostyard.request({ host: 'app.test', target: '/api/%61' })).toMatchObject({
    body: 'one /%61 app.test',
    headers: { 'set-cookie': 'id=1; Path=/api' },
  })

  stop()
  expect((await hostyard.request({ target: '/api/' })).status).toBe(503)
  const reason = `Can't proxy to ${url}: it refused the connection.`
  await expect(page.getByText(reason)).toBeVisible()
  await page.goto('/')
  await expect(page.getByText(reason)).toBeVisible()
})

test('a balancer is built, watched and drained', async ({ page, hostyard }) => {
  const [one, two] = apps as [TestUpstream, TestUpstream]
  const answers = async (count: number) => {
    const names: string[] = []
    while (names.length < count) names.push((await hostyard.request()).body.slice(0, 3))
    return names.sort().join(' ')
  }
  await page.goto('/upstreams/')
  await expect(page.getByText('No upstreams yet')).toBeVisible()
  await openSite(page, 'app.test')
  const form = await openSection(page, 'Balancers')
  await press(form, 'Add a balancer')
  await fill(form, { 'Balancer name': 'web' })
  await fill(form.getByRole('group', { name: 'Member 1' }), { Server: one.url, Weight: '2' })
  await fill(form.getByRole('group', { name: 'Member 2' }), {
    Server: two.url,
    'Health check': 'GET',
    'Of path': '/health',
    'Every, s': '1',
  })
  await expectAccessible(page)
  await save(page)
  expect(await answers(3)).toBe('one one two')

  await page.goto('/')
  await expect(page.getByTitle(two.url, { exact: true })).toBeVisible()
  await page.getByRole('link', { name: 'Upstreams' }).click()
  const row = ({ url }: TestUpstream) => page.getByRole('listitem', { name: url })
  await expect(row(one)).toContainText(/Up.*2 requests/)
  await press(page, `Drain ${one.url}`)
  await applyReview(page)
  await expect(row(one)).toContainText('Drained')
  expect(await answers(2)).toBe('two two')

  two.stop()
  await expect(row(two)).toContainText(/Down.*health check failed: it refused the connection/)
  await expectAccessible(page)
  await press(page, `Resume ${one.url}`)
  await applyReview(page)
  expect(await answers(2)).toBe('one one')
})

test('the forward proxy blocks a host', async ({ page, hostyard }) => {
  const target = `${apps[0]?.url}/`
  await hostyard.loadSites({ 'app.test': 'ProxyRequests On\n<Proxy *>\nRequire local\n</Proxy>' })
  expect((await hostyard.request({ target })).status).toBe(200)
  await openSite(page, 'app.test')
  const form = await openSection(page, 'Forward proxy')
  await press(form, 'Block hosts')
  await fill(form, { 'Blocked names and IPs': '127.0.0.1' })
  await save(page)
  expect((await hostyard.request({ target })).status).toBe(403)
})
