import { fill, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

test.beforeEach(async ({ page, hostyard }) => {
  const names = ['a.test', 'b.test', 'c.test']
  await hostyard.write(Object.fromEntries(names.map((name) => [`${name}/index.html`, name])))
  await hostyard.loadSites(
    Object.fromEntries(names.map((name) => [name, `DocumentRoot ${hostyard.root}/${name}`])),
  )
  await page.goto('/sites/')
})

test('reorders by drag and by keyboard', async ({ page, hostyard }) => {
  const rows = page.getByRole('main').getByRole('listitem')
  const primary = async () => (await hostyard.request({ host: 'unknown.test' })).body
  await page.getByRole('button', { name: 'Reorder c.test' }).dragTo(rows.first())
  await applyReview(page)
  await expect(rows).toContainText(['c.test', 'a.test', 'b.test'])
  expect(await primary()).toBe('c.test')

  await page.getByRole('button', { name: 'Reorder c.test' }).focus()
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key)
  await applyReview(page)
  await expect(rows).toContainText(['a.test', 'b.test', 'c.test'])
  expect(await primary()).toBe('a.test')
})

test('disables in bulk, enables and deletes', async ({ page, hostyard }) => {
  const answer = async () => (await hostyard.request({ host: 'b.test' })).body
  for (const name of ['a.test', 'b.test']) await page.getByLabel(`Select ${name}`).check()
  await press(page, 'Disable')
  await applyReview(page)
  expect(await answer()).toBe('c.test')

  await page.getByRole('switch', { name: 'b.test is enabled' }).click()
  await applyReview(page)
  expect(await answer()).toBe('b.test')

  await press(page, 'Actions for b.test')
  await page.getByRole('menuitem', { name: 'Delete' }).click()
  await applyReview(page)
  expect(await answer()).toBe('c.test')
  await expect(page.getByRole('main').getByRole('listitem')).toContainText(['Disabled', 'Default'])
})

test('clones a site, and finds the clone by its tag', async ({ page, hostyard }) => {
  await press(page, 'Actions for b.test')
  await page.getByRole('menuitem', { name: 'Clone' }).click()
  await page.getByText('More settings').click()
  await fill(page, { Name: 'copy.test', Tags: 'staging' })
  await save(page)
  expect((await hostyard.request({ host: 'copy.test' })).body).toBe('b.test')
  await page.goto('/sites/')
  await fill(page, { Tag: 'staging (1)' })
  await page.reload()
  await expect(page.getByRole('main').getByRole('listitem')).toHaveText([/copy\.test/])
})

test('a new site on _default_ gets the unknown names', async ({ page, hostyard }) => {
  await page.goto('/sites/new/')
  const address = await page.getByLabel('Address', { exact: true }).inputValue()
  await fill(page, { Folder: `${hostyard.root}/c.test ` })
  await expect(page.getByRole('list', { name: 'Checks' })).toContainText('is answered by a.test')
  await fill(page, { Address: address.replace('*', '_default_') })
  await expect(page.getByRole('checkbox', { name: /names that no site has/ })).toBeChecked()
  await save(page)
  expect((await hostyard.request({ host: 'unknown.test' })).body).toBe('c.test')
  expect((await hostyard.request({ host: 'a.test' })).body).toBe('a.test')
})

test('follows a change from elsewhere, and pages, searches and reorders a long list', async ({
  page,
  hostyard,
}) => {
  const rows = page.getByRole('main').getByRole('listitem')
  await expect(rows).toHaveCount(3)
  await hostyard.loadSites(
    Object.fromEntries(Array.from({ length: 120 }, (_, n) => [`site${n}.test`, ''])),
  )
  await expect(rows).toHaveCount(50)
  await press(page, 'Next')
  await expect(rows.first()).toContainText('site50.test')
  await page.getByLabel('Search sites').pressSequentially('site119')
  await expect(rows).toHaveText([/site119\.test/])

  async function move(name: string, how: string) {
    await press(page, `Actions for ${name}`)
    await page.getByRole('menuitem', { name: how }).click()
  }
  async function namesAt(offset: number) {
    const { items } = await (
      await page.request.get(`/api/v1/vhosts?offset=${offset}&limit=2`)
    ).json()
    return items.map(({ label }) => label)
  }
  await move('site119.test', 'Move up')
  await applyReview(page)
  expect(await namesAt(118)).toEqual(['site119.test', 'site118.test'])
  await move('site119.test', 'Move to the top')
  await applyReview(page)
  expect(await namesAt(0)).toEqual(['site119.test', 'site0.test'])
  await move('site119.test', 'Move beside another site')
  await page.getByLabel('Search for the neighbour').fill('site77')
  await press(page, 'After site77.test')
  await applyReview(page)
  expect(await namesAt(77)).toEqual(['site77.test', 'site119.test'])
  await move('site119.test', 'Move to the bottom')
  await applyReview(page)
  expect(await namesAt(118)).toEqual(['site118.test', 'site119.test'])
})

test('the command palette finds a site and a page', async ({ page }) => {
  await expect(page.getByRole('heading', { name: 'Sites' })).toBeVisible()
  for (const [typed, heading] of [
    ['b.te', 'b.test'],
    ['import', 'Import'],
  ] as const) {
    await page.keyboard.press('Control+k')
    await page.getByRole('dialog').getByRole('combobox').fill(typed)
    await expect(page.getByRole('option', { selected: true })).toContainText(heading)
    await page.keyboard.press('Enter')
    await expect(page.getByRole('heading', { name: heading, exact: true })).toBeVisible()
  }
})
