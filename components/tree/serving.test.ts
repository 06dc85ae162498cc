import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { withProxyClients } from './forward-proxy.ts'
import { addRedirect, readServing, withServingKind, withServingUrl } from './serving.ts'

it.each([
  ['Redirect /old /new | ProxyPass /api http://a/', 'folder'],
  ['Redirect gone /', 'folder'],
  ['RedirectPermanent / http://a/', 'redirect'],
  ['ProxyPass / http://a/', 'upstream'],
  ['<Location /> | ProxyPass http://a/ | </Location>', 'upstream'],
  ['ProxyPassMatch ^/(.*)$ http://a/$1', 'upstream'],
  ['RewriteEngine On | RewriteRule ^/(.*) http://a/$1 [P]', 'upstream'],
  ['<IfModule mod_alias.c> | Redirect / http://a/ | </IfModule>', 'redirect'],
  ['ProxyRequests on', 'proxy'],
])('takes %s for a %s', (text, kind) => {
  expect(readServing(treeOf(text)).kind).toBe(kind)
})

it('leaves nothing behind on a way through every kind', () => {
  const text = '# Why | Redirect /old /new | Foo bar'
  const kinds = ['redirect', 'upstream', 'proxy', 'folder']
  expect(textOf(kinds.reduce((tree, kind) => withServingKind(tree, kind), treeOf(text)))).toBe(text)
})

it("changes an upstream's URL on both its lines, and keeps their parameters", () => {
  const tree = treeOf(
    'ProxyPass /b http://a/ | ProxyPass / http://a/ retry=0 | ProxyPassReverse / http://a/',
  )
  expect(textOf(withServingUrl(tree, 'http://c/'))).toBe(
    'ProxyPass /b http://a/ | ProxyPass / http://c/ retry=0 | ProxyPassReverse / http://c/',
  )
})

it('edits and removes an upstream that a section holds', () => {
  const inSection = (url) =>
    `<Location /> | ProxyPass ${url} | ProxyPassReverse ${url} | </Location>`
  const tree = treeOf(inSection('http://a/'))
  expect(textOf(withServingUrl(tree, 'http://b/'))).toBe(inSection('http://b/'))
  expect(withServingKind(tree, 'folder')).toEqual([])
})

it('never makes an open proxy', () => {
  const proxy = withServingKind([], 'proxy')
  const closed = 'ProxyRequests On | <Proxy *> | Require local | </Proxy>'
  expect(textOf(proxy)).toBe(closed)
  expect(textOf(withProxyClients(withProxyClients(proxy, ['10.1']), []))).toBe(closed)
})

it('adds a redirect in front of the one that takes every path', () => {
  expect(textOf(addRedirect(treeOf('Redirect / http://a/')))).toBe(
    'Redirect 302 "" "" | Redirect / http://a/',
  )
})
