import type { Page } from '@playwright/test'
import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

const guarded = (rule: string) => `<Directory /srv/blog>\nRequire all ${rule}\n</Directory>`

test.beforeEach(({ hostyard }) =>
  hostyard.loadSites({ 'shop.test': 'Redirect /a /shop', 'blog.test': guarded('granted') }),
)

async function draftReview(page: Page) {
  await press(page.getByRole('dialog'), 'Add to draft')
  await expect(page.getByRole('dialog')).toBeHidden()
}

async function addToDraft(page: Page) {
  await press(page, 'Review changes')
  await draftReview(page)
  await expect(page.getByText('Unsaved changes')).toBeHidden()
}

/** Types at the end of the first line that holds `after`, in the page's one text editor. */
async function typeAfter(page: Page, after: string, text: string) {
  await page.locator('.cm-line').filter({ hasText: after }).first().click()
  await page.keyboard.press('End')
  await page.keyboard.insertText(text)
}

async function openText(page: Page, name: string) {
  await openSite(page, name)
  await page.getByRole('radio', { name: 'Text' }).click()
}

test('keeps what an action and another tab add to the draft of a site being edited', async ({
  page,
  context,
  hostyard,
}) => {
  await openSite(page, 'blog.test')
  await fill(page, { 'Other names': 'mine.test' })
  await press(page, 'Actions')
  await page.getByRole('menuitem', { name: 'Disable' }).click()
  await draftReview(page)
  const other = await context.newPage()
  await openSite(other, 'blog.test')
  await fill(other, { 'Other names': 'theirs.test' })
  await addToDraft(other)

  await page.bringToFront()
  await expect(page.getByRole('main')).toContainText('theirs.test')
  await addToDraft(page)
  await fill(page, { 'Other names': 'last.test' })
  await save(page)
  expect(await hostyard.cli('export')).toMatch(
    /#hostyard:off +ServerAlias theirs.test mine.test last.test/,
  )
  await expect(page.getByRole('region', { name: 'Draft' })).toBeHidden()
})

test('joins a draft into a section, and asks about the one line that clashes', async ({
  page,
  context,
  hostyard,
}) => {
  await openText(page, 'blog.test')
  await typeAfter(page, 'ServerName', '\nRedirect /same /mine')
  await save(page)
  await typeAfter(page, '/mine', '-draft')
  await typeAfter(page, 'Require all', '\nOptions +Indexes')
  await addToDraft(page)
  await hostyard.loadSites({
    'shop.test': '',
    'blog.test': `Redirect /same /theirs\n${guarded('denied')}\nRedirect /new /theirs`,
  })
  const other = await context.newPage()
  await openText(other, 'blog.test')
  await expect(other.getByText('are in conflict')).toBeVisible()
  await typeAfter(other, '/new', '\nRedirect /second /edit')
  await addToDraft(other)

  await page.bringToFront()
  await page.goto('/draft/')
  await expect(page.getByRole('radio')).toHaveCount(2)
  await expect(page.getByRole('radio', { checked: true })).toHaveCount(0)
  await expect(page.getByRole('button', { name: 'Put my edits on top' })).toBeDisabled()
  await expectAccessible(page)
  await page.getByLabel('Take theirs').check()
  await press(page, 'Put my edits on top')
  await press(page, 'Apply')
  await expect(page).toHaveURL('/sites/')
  expect(await hostyard.cli('export')).toMatch(
    /\/same \/theirs\s+<Directory.*\s+Require all denied\s+Options \+Indexes\s+<.*\s+Redirect \/new \/theirs\s+Redirect \/second/,
  )
})

test("merges another tab's edit into text that doesn't parse yet", async ({
  page,
  context,
  hostyard,
}) => {
  await openText(page, 'blog.test')
  await typeAfter(page, '</Directory>', '\n<Location /unclosed>\nRequire local')
  const other = await context.newPage()
  await openText(other, 'blog.test')
  await typeAfter(other, 'Require all', '\nOptions +Indexes')
  await save(other)

  await page.bringToFront()
  await press(page, 'Merge both edits')
  await expect(page.getByRole('textbox', { name: 'Apache text' })).toContainText(
    /\+Indexes.*unclosed>\s*Require local/,
  )
  await typeAfter(page, 'Require local', '\n</Location>')
  await save(page)
  expect(await hostyard.cli('export')).toMatch(/\+Indexes[^]*<Location \/unclosed>/)
})

test("keeps another tab's changes to other sites when one line of the config clashes", async ({
  page,
  context,
  hostyard,
}) => {
  const other = await context.newPage()
  for (const tab of [page, other]) await tab.goto('/config/edit/')
  await typeAfter(page, 'Redirect /a', '-mine')
  await typeAfter(other, 'Redirect /a', '-theirs')
  await typeAfter(other, 'ServerName blog.test', '\nRedirect 410 /')
  await save(other)

  await page.bringToFront()
  await page.getByLabel('Keep yours').check()
  await press(page, 'Merge both edits')
  await save(page)
  expect((await hostyard.request({ host: 'shop.test', target: '/a' })).headers.location).toMatch(
    /shop-mine$/,
  )
  expect((await hostyard.request({ host: 'blog.test' })).status).toBe(410)
})

test('undoes one revision, and says when an open review is out of date', async ({
  page,
  hostyard,
}) => {
  const load = (shop: string, blog = '') =>
    hostyard.loadSites({ 'shop.test': shop, 'blog.test': blog })
  await load('Redirect /a /shop')
  await load('Redirect /a /second\nRedirect /b /second')
  await page.goto('/history/')
  await press(page, 'Undo this change')
  const dialog = page.getByRole('dialog')
  await expect(dialog).toContainText('/b /second')
  await load('Redirect /a /third\nRedirect /b /second', 'Redirect 410 /')
  await expect(dialog).toContainText('This review is out of date')
  await expect(dialog.getByRole('button', { name: 'Apply' })).toBeDisabled()
  await press(dialog, 'Review again')
  await dialog.getByLabel('Keep the later change').check()
  await press(dialog, 'Review the undo')
  await applyReview(page)
  const text = await hostyard.cli('export')
  expect([text.includes('/a /third'), text.includes('/b /second'), text.includes('410')]).toEqual([
    true,
    false,
    true,
  ])
})

test('adds a site once, and says that it is live, when the answer to Apply is lost', async ({
  page,
  hostyard,
}) => {
  await page.goto('/sites/new/')
  await fill(page, { Name: 'new.test', Folder: hostyard.root })
  await press(page, 'Review changes')
  await page.route(
    (url) => url.searchParams.has('reviewed'),
    async (route) => {
      await route.fetch()
      await route.abort()
    },
    { times: 1 },
  )
  await page.getByRole('dialog').getByRole('button', { name: 'Apply' }).dblclick()
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
  expect((await hostyard.cli('export')).match(/ServerName new.test/g)).toHaveLength(1)
})
