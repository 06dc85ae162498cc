import { build } from 'esbuild'
import { describe, expect, it } from 'vitest'
import { parseDirectives } from '../syntax/parse.ts'
import { readRedirect, writeRedirect } from './alias/syntax.ts'
import { readPass, writePass } from './proxy/syntax.ts'
import { upstreamsIn, wholeSiteOffer } from './read.ts'

const treeOf = (text: string) => parseDirectives(text.replaceAll('; ', '\n'))
const first = (text: string) => treeOf(text)[0]

describe('what a whole site serves', () => {
  it.each([
    ['ProxyPass / http://app/', 'upstream http://app/'],
    ['<Location />; ProxyPass http://app/; </Location>', 'upstream http://app/'],
    ['<LocationMatch ^/.*>; ProxyPassMatch http://app; </LocationMatch>', 'upstream http://app'],
    ['ProxyPass ~ ^/(.*)$ http://app/$1', 'upstream http://app/$1'],
    ['ProxyPass / http://a/; <Location />; ProxyPass http://b/; </Location>', 'upstream http://b/'],
    ['<IfModule mod_proxy.c>; ProxyPass / http://app/; </IfModule>', 'upstream http://app/'],
    ['<IfModule mod_nope.c>; ProxyPass / http://app/; </IfModule>', undefined],
    ['<Location /api>; ProxyPass http://app/; </Location>', undefined],
    ['<Location />; Redirect permanent https://b.test/; </Location>', 'redirect https://b.test/'],
    ['RedirectMatch 301 ^/(.*) https://b.test/$1', 'redirect https://b.test/$1'],
    ['Redirect gone /', 'refusal 410'],
    ['Redirect / https://b.test/; ProxyPass / http://app/', 'upstream http://app/'],
    ['RewriteEngine On; RewriteRule ^ http://app/ [proxy,L]', 'upstream http://app/'],
    ['RewriteRule ^ http://app/ [P]', undefined],
    ['RewriteEngine On; RewriteCond %{HTTPS} off; # why; RewriteRule ^ https://b.test/', undefined],
  ])('%s', (text, expected) => {
    const offer = wholeSiteOffer(treeOf(text))
    expect(offer && `${offer.kind} ${offer.target}`).toBe(expected)
  })
})

it('finds the upstreams of rules and handlers, at any depth', () => {
  const tree = treeOf(
    'ProxyPass /a !; <Location /b>; ProxyPass http://b/ timeout=5; </Location>; ' +
      'RewriteRule ^/c http://c/ [NC,p]; <Files *.php>; SetHandler proxy:fcgi://d:9000; </Files>',
  )
  expect(upstreamsIn(tree).map(({ url, path }) => [url, path])).toEqual([
    ['http://b/', [1, 0]],
    ['http://c/', [2]],
    ['fcgi://d:9000', [3, 0]],
  ])
})

it('prints what it has read, with one part changed', () => {
  const permanent = first('RedirectPermanent /a /b')
  expect(readRedirect(permanent)).toMatchObject({ status: 301, from: '/a', to: '/b' })
  expect(writeRedirect(permanent, { status: 410 })).toMatchObject({
    name: 'Redirect',
    args: ['410', '/a'],
  })
  const tilde = first('ProxyPass ~ ^/a http://app/ nocanon')
  expect(writePass(tilde, { ...readPass(tilde, false), to: 'http://b/' })).toMatchObject({
    name: 'ProxyPassMatch',
    args: ['^/a', 'http://b/', 'nocanon'],
  })
})

it('bundles for a browser', async () => {
  const entryPoints = [new URL('read.ts', import.meta.url).pathname]
  const { metafile } = await build({ entryPoints, bundle: true, write: false, metafile: true })
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('server/'))).toEqual([])
})
