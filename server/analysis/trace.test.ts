import { describe, expect, it } from 'vitest'
import { surroundings, tableOf, vhost } from '../../test/support/analysis.ts'
import { traceSchema } from '../model/trace.ts'
import { requestForUrl, trace } from './trace.ts'

it.each([
  ['a.test/x', 8080],
  ['http://a.test/x', 80],
  ['a.test:81', 81],
])('takes %s for port %i on a server that listens on 8080 alone', async (url, port) => {
  expect(requestForUrl(await tableOf('Listen 8080'), { url }, surroundings()).port).toBe(port)
})

describe('a URL', () => {
  const config = () =>
    tableOf(
      'Listen 80',
      'Listen 127.0.0.5:81',
      vhost('*:80', 'a.test'),
      vhost('192.0.2.1:80', 'b.test', 'ServerAlias *.b.test'),
    )

  it.each([
    [{ url: 'a.test' }, { ip: '127.0.0.1', port: 80, host: 'a.test', target: '/' }],
    [
      { url: 'http://X.b.test/a/../b c?q=é#top' },
      { ip: '192.0.2.1', host: 'X.b.test', target: '/a/../b%20c?q=%C3%A9' },
    ],
    [
      { url: 'b.test', ip: '127.0.0.9', noHost: true },
      { ip: '127.0.0.9', host: null },
    ],
    [
      { url: 'unknown.test:81?q' },
      { ip: '127.0.0.5', port: 81, host: 'unknown.test:81', target: '/?q' },
    ],
    [{ url: 'https://user:secret@[::1]/' }, { ip: '::1', port: 443, host: '[::1]' }],
    [{ url: 'bücher.test' }, { host: 'xn--bcher-kva.test' }],
  ])('%j becomes a request', async (input, request) => {
    expect(requestForUrl(await config(), input, surroundings())).toMatchObject(request)
  })

  it('finds the IP of its name among many', async () => {
    const table = await tableOf(
      'Listen 80',
      ...Array.from({ length: 50 }, (_, n) => vhost(`127.0.1.${n}:80`, `s${n}.test`)),
    )
    expect(requestForUrl(table, { url: 's42.test' }, surroundings()).ip).toBe('127.0.1.42')
  })

  it.each(['', 'ftp://a.test/', 'a.test:99999', 'http://', 'a b'])(
    'is refused as %j',
    async (url) => {
      const table = await config()
      expect(() => requestForUrl(table, { url }, surroundings())).toThrow(
        'Must be an http or https URL',
      )
    },
  )
})

describe('a trace', () => {
  async function traceOf(url, follow = true) {
    const table = await tableOf(
      'Listen 80',
      vhost(
        '*:80',
        'a.test',
        'Redirect /b http://b.test/b',
        'Redirect /away http://elsewhere.example/',
        'Redirect /grow /grow/more',
      ),
      vhost('192.0.2.1:80', 'b.test', 'Redirect /b/back http://a.test/b/back'),
    )
    return traceSchema.parse(await trace(table, { url }, surroundings(), { follow }))
  }

  it('follows a redirect to a vhost on another IP', async () => {
    const { hops, end } = await traceOf('a.test/b')
    expect(end).toBe('answered')
    expect(hops.map(({ curl, preview }) => [curl, preview.vhost.label, preview.status])).toEqual([
      ['curl -i --resolve a.test:80:127.0.0.1 http://a.test/b', 'a.test', 302],
      ['curl -i --resolve b.test:80:192.0.2.1 http://b.test/b', 'b.test', 404],
    ])
  })

  it('stops at the first answer unless asked to follow', async () => {
    expect(await traceOf('a.test/b', false)).toMatchObject({ end: 'redirected', hops: [{}] })
  })

  it('stops where a redirect leaves this server', async () => {
    expect(await traceOf('a.test/away')).toMatchObject({ end: 'left', hops: [{}] })
  })

  it('shows a loop across vhosts', async () => {
    expect(await traceOf('a.test/b/back')).toMatchObject({
      end: 'loop',
      message:
        'The redirects go round in a loop: http://a.test/b/back → http://b.test/b/back → http://a.test/b/back.',
    })
  })

  it('gives up on a path that only grows', async () => {
    const { end, hops } = await traceOf('a.test/grow')
    expect([end, hops.length]).toEqual(['too-many', 21])
  })
})
