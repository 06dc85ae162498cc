import { rawRequest } from '../test/support/raw-http.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

/** What each template's own sample requests must get. Those that need an upstream have their own specs. */
const STATUSES = {
  'static-site': 200,
  'single-page-app': 200,
  redirect: 301,
  'catch-all': 404,
  'ip-with-main-server': 200,
  'ip-without-main-server': 200,
  'ip-with-proxy': 200,
  'name-one-address': 200,
  'name-with-wildcard': 200,
  mixed: 200,
  'port-based': 200,
  'default-any-port': 200,
  'default-per-port': 200,
  'default-one-port': 200,
  'migrate-name-to-ip': 200,
  'server-path': 200,
}

for (const [id, status] of Object.entries(STATUSES)) {
  test(`the template ${id} works at once`, async ({ page, hostyard }) => {
    const { items } = await (await page.request.get('/api/v1/templates')).json()
    const { title, parameters } = items.find((template) => template.id === id)
    await page.goto('/templates/')
    await page.getByRole('link', { name: title, exact: true }).click()
    let ips = 0
    for (const { label, type } of parameters) {
      if (type === 'folder') await fill(page, { [label]: `${hostyard.root}/sites` })
      if (type === 'port') await fill(page, { [label]: String(await unusedPort()) })
      if (type === 'ip') await fill(page, { [label]: `127.0.0.${++ips + 1}` })
    }
    if (id === 'mixed') await expectAccessible(page)
    const planned = page.waitForResponse(/\/plan$/)
    await press(
      page,
      parameters.some(({ type }) => type === 'folder') ? 'Create folders and review' : 'Review',
    )
    const { requests } = await (await planned).json()
    await applyReview(page)
    await expect(page.getByText('It is live', { exact: true })).toBeVisible()

    expect(requests.length).toBeGreaterThan(0)
    for (const request of requests) {
      expect(request.ip).toMatch(/^127\./)
      expect(request.target).toMatch(/^\//)
      expect((await rawRequest(request)).status, JSON.stringify(request)).toBe(status)
    }
  })
}

test("a template stops before its review if a folder can't be made", async ({ page, hostyard }) => {
  await hostyard.write({ taken: 'a file' })
  await page.goto('/templates/?id=static-site')
  await fill(page, { Name: 'two words', Folder: `${hostyard.root}/taken` })
  await press(page, 'Create folders and review')
  await expect(page.getByLabel('Name', { exact: true })).toHaveAccessibleDescription(
    /one host name/,
  )
  await fill(page, { Name: 'shop.test' })
  await press(page, 'Create folders and review')
  await expect(page.getByRole('main').getByRole('alert')).toContainText("Can't create")
  await expect(page.getByRole('dialog')).toBeHidden()
})
