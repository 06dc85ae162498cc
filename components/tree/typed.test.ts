import { expect, it } from 'vitest'
import { treeOf } from '../../test/support/short-text.ts'
import { aliasTarget, headerName, scopeFor, urlPath } from './typed.ts'

it.each([
  [' admin ', '/admin'],
  ['https://shop.test', '/'],
  ['https://shop.test/my%20page', '/my page'],
  ['/100%', '/100%'],
  [' ', ''],
])('takes %j for the URL path %j', (typed, path) => {
  expect(urlPath(typed)).toBe(path)
})

it.each([
  ' X-Frame-Options: ',
  'X-Frame-Options : DENY',
  '"X-Frame-Options"',
  'X Frame Options',
  'X‑Frame–Options',
])('takes %j for the name of a header', (typed) =>
  expect(headerName(typed)).toBe('X-Frame-Options'),
)

it.each([
  ['/d/', '/srv/a.test ', '/srv/a.test/'],
  ['/d', '/srv/a/', '/srv/a'],
  ['/d/', '/srv/a.html', '/srv/a.html'],
  ['/d/', '', ''],
])('gives an alias from %s to %j the target %j', (path, typed, target) => {
  expect(aliasTarget(path, typed)).toBe(target)
})

const APP = 'ProxyPass / http://a/'

it.each([
  ['', '/srv/a/', 'Directory', '', 'Directory /srv/a'],
  ['', '/srv/a', 'Directory', 'admin/', 'Directory /srv/a/admin'],
  ['', '/srv/a', 'Directory', '/admin', 'fault'],
  ['', '/srv/a', 'Directory', '/srv/ab/admin', 'fault'],
  ['', '/srv/a', 'Directory', '/srv', 'Directory /srv'],
  ['', '/srv/a', 'Directory', '/srv/*/admin', 'Directory /srv/*/admin'],
  ['AliasMatch ^/u/(.*) /home/$1', '/srv/a', 'Directory', '/home/bo', 'Directory /home/bo'],
  [APP, null, 'Directory', '', 'Location /'],
  [APP, '/srv/a', 'Directory', '/srv/a/admin', 'Location /admin'],
  [`${APP} | Alias /docs /srv/docs`, null, 'Directory', '/srv/docs/x', 'Directory /srv/docs/x'],
  [APP, null, 'Directory', '/srv/app/admin', 'fault'],
  [APP, null, 'Files', 'a.txt', 'fault'],
  ['', '/srv/a', 'Files', 'admin/a.txt', 'fault'],
])('on the site %j in %s, takes the %s %j for %s', (text, documentRoot, kind, typed, meant) => {
  const scope = scopeFor({ documentRoot, directives: treeOf(text) }, kind, typed)
  expect('fault' in scope ? 'fault' : `${scope.section} ${scope.target}`).toBe(meant)
})
