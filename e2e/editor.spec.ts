import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

const blog = (root: string) =>
  `DocumentRoot ${root}/blog\nAddType text/x-a .a\n<Location /x>\nHeader set A b\n</Location>`

test.beforeEach(async ({ page, hostyard }) => {
  await hostyard.write({ 'shop/index.html': 'shop', 'blog/index.html': 'blog' })
  await hostyard.loadSites({
    'shop.test': `DocumentRoot ${hostyard.root}/shop`,
    'blog.test': blog(hostyard.root),
  })
  await openSite(page, 'blog.test')
})

test('shows faults and findings beside the field, and keeps what was typed', async ({
  page,
  hostyard,
}) => {
  const name = page.getByLabel('Name', { exact: true })
  await name.fill('two words')
  await expect(name).toHaveAccessibleDescription(/one host name/)
  await page.reload()
  await expect(name).toHaveValue('two words')

  await hostyard.loadSites({
    'shop.test': `ServerAlias *.shop.test\nDocumentRoot ${hostyard.root}/shop`,
    'blog.test': blog(hostyard.root),
  })
  await name.fill('blog.shop.test')
  const beside = page.locator('[data-anchor=serverName]')
  await expect(beside.getByRole('img', { name: 'warning' })).toBeVisible()
  await beside.getByRole('button', { name: /^Move/ }).click()
  await expect(page.getByRole('region', { name: 'Also in this change' })).toBeVisible()
  await save(page)
  expect((await hostyard.request({ host: 'blog.shop.test' })).body).toBe('blog')
})

test('a link reveals its field or directive, in the text if no form has it', async ({ page }) => {
  const url = page.url()
  await page.goto(`${url}&field=serverPath`)
  await expect(page.getByLabel('Path prefix')).toBeFocused()
  await page.goto(`${url}&path=1.0`)
  await expect(page.getByLabel('Header', { exact: true })).toBeFocused()
  await page.goto(`${url}&path=0`)
  await expect(page.locator('.cm-focused .cm-activeLine')).toContainText('AddType')
  await page.goto('/server/?field=listeners')
  await expect(page.getByLabel('Port, or IP and port')).toBeFocused()
})

test('the text and the forms stay in step', async ({ page, hostyard }) => {
  await fill(page, { 'Other names': 'news.test' })
  await page.getByRole('radio', { name: 'Text' }).click()
  const text = page.getByRole('textbox', { name: 'Apache text' })
  await text.getByText('news.test').click()
  await page.keyboard.press('End')
  await page.keyboard.type('\n<Files')
  await page.keyboard.press('Escape')
  await expect(page.locator('.cm-lint-marker-error')).toBeVisible()
  await expect(page.getByRole('button', { name: 'Review changes' })).toBeDisabled()

  await page.keyboard.press('Shift+Home')
  await page.keyboard.type('ErrorDoc')
  await page.getByRole('option', { name: /^ErrorDocument/ }).click()
  await page.keyboard.type('404 "Gone fishing"')
  await expect(page.getByRole('button', { name: 'Review changes' })).toBeEnabled()
  await page.getByRole('radio', { name: 'Forms' }).click()
  await expect(page.getByLabel('Path, URL or message')).toHaveValue('Gone fishing')
  await save(page)
  expect((await hostyard.request({ host: 'news.test', target: '/no' })).body).toBe('Gone fishing')
})

test("merges someone else's edit of the same site", async ({ page, context, hostyard }) => {
  const addHeader = async (tab: typeof page, name: string) => {
    const form = await openSection(tab, 'Headers')
    await press(form, 'Add a header')
    await fill(form.getByRole('group', { name: 'Header rule 1' }).last(), {
      Header: name,
      Value: '1',
    })
  }
  await addHeader(page, 'X-Mine')
  await fill(page, { Name: 'mine.test' })
  const other = await context.newPage()
  await other.goto(page.url())
  await addHeader(other, 'X-Theirs')
  await fill(other, { Name: 'theirs.test' })
  await save(other)

  await page.bringToFront()
  await expect(page.getByText('You both changed the name')).toBeVisible()
  await expect(page.getByRole('button', { name: 'Review changes' })).toBeDisabled()
  await page.getByLabel('Take theirs').check()
  await press(page, 'Merge both edits')
  await save(page)
  const { headers } = await hostyard.request({ host: 'theirs.test' })
  expect(headers).toMatchObject({ 'x-mine': '1', 'x-theirs': '1' })
})

test('keeps the edit of a site that someone else deletes', async ({ page, hostyard }) => {
  await fill(page, { 'Other names': 'news.test' })
  await hostyard.loadSites({ 'shop.test': `DocumentRoot ${hostyard.root}/shop` })
  await expect(page.getByText('This site has been deleted')).toBeVisible()
  await save(page)
  expect((await hostyard.request({ host: 'news.test' })).body).toBe('blog')
})

test('a broken pin can be updated with the write', async ({ page, hostyard }) => {
  const request = { ip: '127.0.0.1', port: hostyard.port, host: 'blog.test', target: '/' }
  await page.request.post('/api/v1/pins', { headers: { Origin: hostyard.url }, data: { request } })
  await fill(page, { Folder: `${hostyard.root}/shop` })
  await press(page, 'Review changes')
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('breaks 1 pin')
  await applyReview(page, 'Update the pin and apply')
  expect((await hostyard.request(request)).body).toBe('shop')
  expect(await (await page.request.get('/api/v1/pins')).json()).toMatchObject({
    items: [{ holds: true }],
  })
})

test('applying asks nothing about the version that it replaced', async ({ page }) => {
  const stale: string[] = []
  page.on('response', (response) => response.status() === 412 && stale.push(response.url()))
  await page.getByLabel('Name', { exact: true }).fill('news.test')
  await save(page)
  await page.getByLabel('Path or URL to preview').fill('/afterwards')
  await expect(page.getByRole('status').getByText('/afterwards').first()).toBeVisible()
  expect(stale).toEqual([])
})
