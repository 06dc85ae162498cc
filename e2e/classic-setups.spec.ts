import type { Page } from '@playwright/test'
import { unusedPort } from '../test/support/unused-port.ts'
import { fill, openSection, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

const [OLD_IP, NEW_IP] = ['127.22.33.44', '127.22.33.55']

async function startSite(page: Page, fields: Record<string, string>) {
  await page.goto('/sites/new/')
  await fill(page, fields)
}

const addListener = (page: Page) => page.getByLabel(/^Nothing listens on/).check()

async function addRewrite(page: Page, pattern: string, to: string) {
  const rewrites = await openSection(page, 'Rewrites')
  await press(rewrites, 'Add a rewrite')
  await fill(rewrites, { Pattern: pattern, 'Rewrite to': to })
}

test('a site on one address, and a forward proxy for one network on another', async ({
  page,
  hostyard,
}) => {
  const { port, root, request } = hostyard
  const proxyPort = await unusedPort()
  await hostyard.write({ 'shop/index.html': 'shop' })
  await startSite(page, { Name: 'shop.test', Folder: `${root}/shop`, Address: `${OLD_IP}:${port}` })
  await addListener(page)
  await save(page)

  await startSite(page, { Name: 'cache.test', Address: `${NEW_IP}:${proxyPort}` })
  await page.getByRole('radio', { name: 'Forward proxy' }).click()
  await fill(page, { 'Networks that may use it': '127.22.33' })
  await addListener(page)
  await save(page)

  const viaProxy = { ip: NEW_IP, port: proxyPort, target: `http://${OLD_IP}:${port}/` }
  expect((await request({ ip: OLD_IP })).body).toBe('shop')
  expect((await request({ ...viaProxy, client: '127.22.33.7' })).body).toBe('shop')
  expect((await request({ ...viaProxy, client: '127.22.34.7' })).status).toBe(403)
})

test('name-based sites with a wildcard, and the main server elsewhere', async ({
  page,
  hostyard,
}) => {
  const { port, root, request } = hostyard
  await hostyard.write({
    'main/index.html': 'main',
    'shop/index.html': 'shop',
    'blog/index.html': 'blog',
  })
  await page.goto('/server/')
  await fill(page, { Name: 'box.test', Folder: `${root}/main` })
  await save(page)
  await startSite(page, { Name: 'shop.test', Folder: `${root}/shop`, Address: `${NEW_IP}:${port}` })
  await addListener(page)
  await save(page)
  await startSite(page, { Name: 'blog.test', 'Other names': '*.blog.test', Folder: `${root}/blog` })
  await expect(page.getByLabel('Address', { exact: true })).toHaveValue(`${NEW_IP}:${port}`)
  await save(page)

  expect((await request({ ip: NEW_IP, host: 'ada.blog.test' })).body).toBe('blog')
  expect((await request({ ip: NEW_IP, host: 'unknown.test' })).body).toBe('shop')
  expect((await request({ host: 'blog.test' })).body).toBe('main')
  await page.goto('/sites/')
  await expect(page.getByRole('main').getByRole('listitem')).toContainText([
    'Primary',
    'Name-based',
  ])
})

test('a default site that sends every request to one page', async ({ page, hostyard }) => {
  await hostyard.write({ 'sorry.html': 'sorry' })
  await startSite(page, { Address: '_default_:*' })
  const aliases = await openSection(page, 'Aliases')
  await press(aliases, 'Add an alias')
  await fill(aliases, {
    Match: 'Pattern',
    'URL path': '^/.*',
    'Folder or file': `${hostyard.root}/sorry.html`,
  })
  await save(page)
  expect((await hostyard.request({ host: 'any.test', target: '/any/thing' })).body).toBe('sorry')
})

test('a site on its old address by name, and on its new one by IP', async ({ page, hostyard }) => {
  const { port, root, request } = hostyard
  await hostyard.write({ 'shop/index.html': 'shop', 'blog/index.html': 'blog' })
  await startSite(page, { Name: 'blog.test', Folder: `${root}/blog`, Address: `${OLD_IP}:${port}` })
  await addListener(page)
  await save(page)
  await startSite(page, { Name: 'shop.test', Folder: `${root}/shop` })
  await save(page)

  await openSite(page, 'shop.test')
  await press(page, 'Add an address')
  await fill(page, { 'Address 2': `${NEW_IP}:${port}` })
  await addListener(page)
  await save(page)

  expect((await request({ ip: OLD_IP, host: 'shop.test' })).body).toBe('shop')
  expect((await request({ ip: OLD_IP, host: 'unknown.test' })).body).toBe('blog')
  expect((await request({ ip: NEW_IP, host: 'blog.test' })).body).toBe('shop')
})

test('ServerPath with rewrites, for clients that send no Host', async ({ page, hostyard }) => {
  const { root, request } = hostyard
  await hostyard.write({
    'index.html': 'links',
    'blog/post.html': 'post',
    'docs/page.html': 'page',
  })
  await startSite(page, { Folder: root })
  await addRewrite(page, '^/.*', `${root}/index.html`)
  await save(page)
  for (const name of ['blog', 'docs']) {
    await startSite(page, { Name: `${name}.test`, Folder: `${root}/${name}` })
    await fill(await openSection(page, 'More settings'), { 'Path prefix': `/${name}/` })
    await addRewrite(page, `^(/${name}/.*)`, `${root}$1`)
    await save(page)
  }

  expect((await request({ host: null, target: '/blog/post.html' })).body).toBe('post')
  expect((await request({ host: null, target: '/docs/page.html' })).body).toBe('page')
  expect((await request({ host: null, target: '/post.html' })).body).toBe('links')
  expect((await request({ host: 'blog.test', target: '/post.html' })).body).toBe('post')
  expect((await request({ host: 'blog.test', target: '/blog/post.html' })).body).toBe('post')
})
