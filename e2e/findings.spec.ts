import type { Page } from '@playwright/test'
import { expectAccessible } from './support/axe.ts'
import { press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

const MOVE = 'Move this vhost in front of one.test'
const CATCH_ALL = 'Add a catch-all in front, which answers 404'
const SIGN = 'Sign every option'

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })

async function takeFixes(page: Page, ...labels: string[]) {
  for (const label of labels) {
    await press(page, label)
    await expect(button(page, label)).toHaveCount(0)
  }
}

async function applyDraft(page: Page) {
  await page.getByRole('link', { name: 'Review draft' }).click()
  await press(page, 'Apply')
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
}

const sitesIn = (root: string, more = '') => ({
  'one.test': `ServerAlias *.one.test\nDocumentRoot ${root}/one\nOptions Indexes -FollowSymLinks\nAlias /al ${root}/x/\n${more}`,
  'x.one.test': `DocumentRoot ${root}/x`,
})

test.beforeEach(async ({ page, hostyard }) => {
  await hostyard.write({ 'one/index.html': 'one', 'x/index.html': 'x' })
  await hostyard.loadSites(sitesIn(hostyard.root))
  await page.goto('/findings/')
})

for (const fixes of [
  [MOVE, CATCH_ALL],
  [CATCH_ALL, MOVE],
]) {
  test(`the catch-all stands first after "${fixes.join('", then "')}"`, async ({
    page,
    hostyard,
  }) => {
    await takeFixes(page, ...fixes)
    await applyDraft(page)
    expect((await hostyard.request({ host: 'unknown.test' })).status).toBe(404)
    expect((await hostyard.request({ host: 'x.one.test' })).body).toBe('x')
  })
}

test('a draft takes fixes to two lines of one site', async ({ page, hostyard }) => {
  await takeFixes(page, `Change ${hostyard.root}/x/ to ${hostyard.root}/x`, SIGN)
  await applyDraft(page)
  const text = await hostyard.cli('export')
  expect(text).toContain('Options +Indexes -FollowSymLinks')
  expect(text).toContain(`Alias /al ${hostyard.root}/x\n`)
})

test('the live findings stay in reach, and offer no fix beside a draft', async ({ page }) => {
  await takeFixes(page, SIGN)
  await expect(page.getByText('left once your draft is applied')).toBeVisible()
  await expectAccessible(page)
  await page.getByRole('radio', { name: 'Live' }).click()
  await page.reload()
  await expect(page.getByRole('listitem').getByText('mixed-options')).toBeVisible()
  await expect(button(page, MOVE)).toHaveCount(0)

  await page.goto('/')
  await expect(page.getByRole('region', { name: 'Findings' })).toContainText('name-shadowed')
  await expect(button(page, MOVE)).toHaveCount(0)
  await page.getByRole('link', { name: 'Fix them in your draft' }).click()
  await expect(button(page, MOVE)).toBeEnabled()
})

test('a site that only the draft has is fixed there too', async ({ page, hostyard }) => {
  const vhost = { addresses: [`*:${hostyard.port}`], serverName: '*.new.test' }
  await page.request.post('/api/v1/drafts', {
    headers: { Origin: hostyard.url },
    data: { edits: [{ kind: 'create', id: 'new', vhost }] },
  })
  await page.goto('/findings/?vhost=new')
  const finding = page.getByRole('listitem').filter({ hasText: 'wildcard-server-name' })
  await expect(finding).toContainText('Only in your draft')
  await expect(finding.getByRole('link')).toHaveText(['Show in the preview'])
  await expect(finding.getByRole('link')).toHaveAttribute('href', /draftId=/)
  await takeFixes(page, 'Make *.new.test an alias, and name the vhost www.new.test')
  await applyDraft(page)
  expect(await hostyard.cli('export')).toContain('ServerName www.new.test')
})

test("a draft in conflict takes no fix until it has the other's change", async ({
  page,
  hostyard,
}) => {
  await takeFixes(page, SIGN)
  await hostyard.loadSites(sitesIn(hostyard.root, 'Header set X-Theirs yes'))
  await expect(page.getByText('The config changed under your draft')).toBeVisible()
  await expect(button(page, MOVE)).toHaveCount(0)
  await page.getByRole('link', { name: 'Settle the conflict' }).click()
  await press(page, 'Put my edits on top')
  await expect(button(page, 'Put my edits on top')).toHaveCount(0)
  await page.goto('/findings/')
  await takeFixes(page, `Change ${hostyard.root}/x/ to ${hostyard.root}/x`)
  await applyDraft(page)
  expect(await hostyard.cli('export')).toMatch(/Options \+Indexes[^]*X-Theirs/)
})

test('a fix that is taken after its site has changed is a conflict', async ({ page, hostyard }) => {
  const { findings } = await (await page.request.get('/api/v1/findings?code=mixed-options')).json()
  await hostyard.loadSites(sitesIn(hostyard.root, 'Header set X-Theirs yes'))
  await expect
    .poll(async () => (await page.request.get('/api/v1/config/apache')).text())
    .toContain('X-Theirs')
  const draft = await page.request.post('/api/v1/drafts', {
    headers: { Origin: hostyard.url },
    data: { edits: findings[0].fix.edits },
  })
  expect((await draft.json()).conflicts).toHaveLength(1)
})

test('a site with very many rules says what went untried, and takes a fix to one line', async ({
  page,
  hostyard,
}) => {
  const rules = Array.from({ length: 1200 }, (_, n) => `Redirect /p${n} /q${n}`)
  await hostyard.loadSites({
    'one.test': ['Redirect /old /archive', ...rules, 'Redirect /old/page /new'].join('\n'),
  })
  await expect(page.getByText(/^The redirects of one\.test .* of 1,202 URLs/)).toBeVisible()
  await takeFixes(page, 'Move it up')
  await page.getByRole('link', { name: 'Review draft' }).click()
  await expect(page.getByText(/^The impact was tried on \d+ requests/)).toBeVisible()
  await press(page, 'Apply')
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
  expect(await hostyard.cli('export')).toMatch(
    /Redirect \/old\/page \/new\s+Redirect \/old \/archive/,
  )
})
