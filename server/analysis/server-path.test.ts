import { expect, it } from 'vitest'
import {
  ask,
  edited,
  folderWith,
  surroundings,
  tableOf,
  vhost,
} from '../../test/support/analysis.ts'
import { serverPathPlanSchema } from '../model/server-path.ts'
import { planServerPaths } from './server-path.ts'
import { linkItem } from './server-path/parts.ts'

async function setUp() {
  const root = folderWith({
    'shop/index.html': '',
    'shop/admin/index.html': '',
    'shop/secret.txt': '',
    'blog/blog/': '',
    'icons/a.png': '',
  })
  const table = await tableOf(
    'Listen 80',
    vhost(
      '*:80',
      'www.shop.test',
      `DocumentRoot ${root}/shop`,
      `Alias /icons ${root}/icons`,
      'RewriteEngine On',
      'RewriteRule ^/secret - [F]',
      '<Location /admin>',
      'Require all denied',
      '</Location>',
    ),
    vhost('*:80', 'blog.test', `DocumentRoot ${root}/blog`),
    vhost('*:80', 'shop.example'),
  )
  const plan = async (on, more = {}) =>
    serverPathPlanSchema.parse(
      await planServerPaths(
        on,
        { address: '*:80', folder: `${root}/links`, ...more },
        surroundings(),
      ),
    )
  return { root, table, plan }
}

it("derives prefixes that hide neither one another nor a site's own folder", async () => {
  const { table, plan } = await setUp()
  const { sites, pages } = await plan(table)
  expect(sites.map(({ prefix }) => prefix)).toEqual(['/shop/', '/blog.test/', '/shop.example/'])
  expect(pages[0].html).toContain('<a href="/shop/">www.shop.test</a>')
})

it('serves the links and each site with no Host, and the prefix is no way round a guard', async () => {
  const { root, table, plan } = await setUp()
  const { after } = edited(table, (await plan(table)).edits)
  expect(await ask(after, { target: '/anything' })).toMatchObject({
    status: 200,
    vhost: { label: 'links.invalid' },
  })
  expect((await ask(after, { target: '/shop/' })).file).toBe(`${root}/shop/index.html`)
  expect((await ask(after, { target: '/shop/icons/a.png' })).file).toBe(`${root}/icons/a.png`)
  for (const target of [
    '/shop/admin/',
    '/shop/secret.txt',
    '/shop/shop/admin/',
    '/shop/shop/secret.txt',
  ]) {
    expect((await ask(after, { target })).status, target).toBe(403)
    expect((await ask(after, { host: 'www.shop.test', target })).status, target).toBe(404)
  }
})

const DENIED = ['<Location /admin>', 'Require all denied', '</Location>']

it.each([
  [['RewriteEngine Off', ...DENIED], /engine is off/],
  [['RewriteRule ^/old /new', ...DENIED], /engine is off/],
  [['<IfModule rewrite_module>', 'RewriteRule ^/old /new', '</IfModule>'], /engine is off/],
  [['RewriteEngine On', 'RewriteRule ^/admin - [L]', ...DENIED], /would serve \/a\/admin/],
  [
    ['RewriteEngine On', 'RewriteCond %{THE_REQUEST} "^GET /admin"', 'RewriteRule ^ - [F]'],
    /would serve \/a\/admin/,
  ],
])('leaves out a site that a prefix could open: %j', async (lines, cause) => {
  const root = `DocumentRoot ${folderWith({ 'admin/index.html': '' })}`
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', root, ...lines),
    vhost('*:80', 'b.test', root, ...DENIED),
  )
  const { checks, sites, edits } = await planServerPaths(table, { address: '*:80' }, surroundings())
  expect(sites.map(({ prefix }) => prefix)).toEqual(['/b/'])
  expect(checks.at(-1)).toMatchObject({ outcome: 'fails', message: expect.stringMatching(cause) })
  const { after } = edited(table, edits)
  expect(after.vhost('v1')).toEqual(table.vhost('v1'))
})

it.each([
  ['/p', '/p/q', {}, ['/p', '/b/']],
  ['/p/q', '/p', {}, ['/p/q', '/p']],
  ['/', '/q', {}, ['/a/', '/q']],
  ['/p', '/q', { v2: '/p/q' }, ['/a/', '/p/q/']],
])('replaces what is shadowed of the prefixes %s and %s, given %j', async (a, b, prefixes, all) => {
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', `ServerPath ${a}`),
    vhost('*:80', 'b.test', `ServerPath ${b}`),
  )
  const { sites } = await planServerPaths(table, { address: '*:80', prefixes }, surroundings())
  expect(sites.map(({ prefix }) => prefix)).toEqual(all)
})

it('changes nothing when it is run again', async () => {
  const { table, plan } = await setUp()
  const { after } = edited(table, (await plan(table)).edits)
  expect(edited(after, (await plan(after)).edits).after.config()).toEqual(after.config())
})

it.each([
  [{ prefixes: { v1: '/a', v2: '/a/b' } }, 'prefixes.v2'],
  [{ prefixes: { v1: '/"><script>' } }, 'prefixes.v1'],
  [{ prefixes: { v9: '/a' } }, 'prefixes.v9'],
  [{ address: '*:81' }, 'address'],
  [{ folder: 'links' }, 'folder'],
])('refuses %j', async (more, field) => {
  const { table, plan } = await setUp()
  await expect(plan(table, more)).rejects.toMatchObject({ field })
})

it('keeps text as text on the page of links', () => {
  expect(linkItem({ label: '<b>&%{X},]', href: '/"$1' })).toBe(
    '<li><a href="/&quot;&#36;1">&lt;b&gt;&amp;&#37;&#123;X&#125;&#44;&#93;</a></li>',
  )
})
