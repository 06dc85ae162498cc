import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from './support/fixtures.ts'

const MARKUP = `<img id=injected src=x onerror=alert(1)></script>"'&amp;`

const PAGES = readdirSync(join(import.meta.dirname, '../app'), { recursive: true })
  .map(String)
  .filter((file) => file.endsWith('page.tsx'))
  .map((file) => join('/', dirname(file), '/'))

// The fixture fails a test in which the policy is broken, or another host is asked for anything.
test('shows every page within its policy, with markup in every field as text', async ({
  page,
  hostyard,
}) => {
  test.slow()
  const headers = { Origin: hostyard.url }
  const post = async (path: string, data: object) => {
    const response = await page.request.post(`/api/v1${path}`, { headers, data })
    await expect(response).toBeOK()
    return response.json()
  }
  const vhost = {
    addresses: [`*:${hostyard.port}`],
    serverName: 'a.test',
    documentRoot: `${hostyard.root}/${MARKUP}`,
    tags: [MARKUP],
    note: MARKUP,
    directives: [
      { name: 'Header', args: ['set', 'X', MARKUP], comment: MARKUP },
      { name: 'Redirect', args: ['/old', `/${MARKUP}`] },
    ],
  }
  const { id } = await post(`/vhosts?message=${encodeURIComponent(MARKUP)}`, vhost)
  const request = { ip: '127.0.0.1', port: hostyard.port, host: 'a.test', target: '/old' }
  await post('/pins', { name: MARKUP, request })
  await post('/drafts', { name: MARKUP, edits: [{ kind: 'create', vhost }] })
  await post('/users', { name: MARKUP })
  await post('/tokens', { name: MARKUP })
  const target = `/${MARKUP.replaceAll(' ', '%20')}`
  await hostyard.request({ host: 'a.test', target, headers: { 'User-Agent': MARKUP } })

  const showing = ['/sites/', '/pins/', '/history/', '/config/', '/people/', '/audit/', '/account/']
  const views = [`/sites/edit/?id=${id}`, `/sites/edit/?id=${id}&view=text`, '/no-such-page/']
  for (const path of [
    ...PAGES,
    ...views,
    `/preview/?url=${encodeURIComponent(`a.test${target}`)}`,
  ]) {
    const response = await page.goto(path)
    const policy = response?.headers()['content-security-policy']
    expect(policy, path).toMatch(/^default-src 'none';.* script-src 'self'( 'sha256-[^']+')+;/)
    await expect(page.getByRole('heading', { level: 1 }), path).toBeVisible()
    await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0)
    if (showing.includes(path)) await expect(page.getByRole('main'), path).toContainText(MARKUP)
    await expect(page.locator('#injected'), path).toHaveCount(0)
  }
})

test('runs no script that the page did not come with', async ({ browser, hostyard }) => {
  const page = await browser.newPage()
  await page.goto(hostyard.url)
  const breach = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener('securitypolicyviolation', (event) => resolve(event.violatedDirective))
        const script = Object.assign(document.createElement('script'), {
          text: 'window.ran = true',
        })
        document.body.append(script)
      }),
  )
  expect([breach, await page.evaluate(() => 'ran' in window)]).toEqual(['script-src-elem', false])
  await page.close()
})
