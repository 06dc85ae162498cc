import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { cachedSites, httpDate, type Reply } from '../support/cached-site.ts'

const { site } = await cachedSites()

const cc = (value: string | string[], more = {}) => ({ 'Cache-Control': value, ...more })
const FRESH = cc('max-age=600')
const OLD = { 'Last-Modified': httpDate(-86_400) }
/** Stale by 40 seconds on arrival. */
const stale = (more = '', headers = {}) => cc(`max-age=60${more}`, { Age: '100', ...headers })
const SIGNED = { Authorization: 'Bearer ada' }
const DOWN: Reply = ({ socket }) => socket.destroy()

type Sent = Record<string, string | string[]>
type Case = [name: string, reply: Reply, more?: { first?: Sent; second?: Sent; config?: string }]

const REUSED: Case[] = [
  ['max-age', FRESH],
  ['max-age in capitals, quoted, beside an extension', cc('x="a, no-store", MAX-AGE="600"')],
  ['a max-age past 2^31', cc('max-age=99999999999999999999')],
  ['the first of two max-ages', cc(['max-age=600', 'max-age=0'])],
  ['s-maxage over max-age', cc('max-age=0, s-maxage=600')],
  ['max-age over Expires', cc('max-age=600', { Expires: '0' })],
  ['Expires', { Expires: httpDate(3600) }],
  ['Expires in asctime form', { Expires: 'Thu Mar  1 02:03:04 2091' }],
  ['Expires beside a malformed Date', { Expires: httpDate(3600), Date: 'soon' }],
  ['a malformed Age', { ...FRESH, Age: '-9000' }],
  ['the first of two Ages', { ...FRESH, Age: '1, 9000' }],
  ['an Age past CacheMaxExpire', cc('max-age=900000', { Age: '100000' })],
  ['Last-Modified alone', OLD],
  ...[204, 301, 404, 410].map((status): Case => [`an old ${status}`, { status, ...OLD }]),
  ['an old, public 403', { status: 403, ...cc('public', OLD) }],
  ...[302, 400, 503, 299].map((status): Case => [`a fresh ${status}`, { status, ...FRESH }]),
  ['must-understand on a known status', cc('max-age=600, no-store, must-understand')],
  ['must-revalidate while fresh', cc('max-age=600, must-revalidate')],
  ['CDN-Cache-Control over no-store', cc('no-store', { 'CDN-Cache-Control': 'max-age=600' })],
  ['a malformed CDN-Cache-Control', { ...FRESH, 'CDN-Cache-Control': 'no-store, ?' }],
  ['a signed-in request that is public', cc('public, max-age=600'), { first: SIGNED }],
  ['a cookie, with a lifetime', FRESH, { first: { Cookie: 'a=1' } }],
  ['max-stale', stale(), { second: cc('max-stale=300') }],
  ['only-if-cached', FRESH, { second: cc('only-if-cached') }],
  ['Pragma beside Cache-Control', FRESH, { second: cc('max-age=500', { Pragma: 'no-cache' }) }],
  [
    'a varied list, however spaced',
    { ...FRESH, Vary: 'X-A' },
    { first: { 'X-A': '1,2' }, second: { 'X-A': ['1', '2'] } },
  ],
  [
    'languages in any order and case',
    { ...FRESH, Vary: 'Accept-Language' },
    { first: { 'Accept-Language': 'nl, fi;q=0.5' }, second: { 'Accept-Language': 'FI; q=0.5,NL' } },
  ],
  ['a lifetime from Header', {}, { config: 'Header set Cache-Control max-age=600' }],
  ['a lifetime from ExpiresDefault', {}, { config: 'ExpiresActive On\nExpiresDefault A600' }],
  ['CacheDefaultExpire', { ETag: '"a"' }, { config: 'CacheDefaultExpire 600' }],
  ['CacheIgnoreNoLastMod', {}, { config: 'CacheIgnoreNoLastMod On' }],
  ['CacheMinExpire', OLD, { config: 'CacheLastModifiedFactor 0\nCacheMinExpire 600' }],
  [
    'CacheIgnoreCacheControl',
    FRESH,
    { second: cc('no-cache'), config: 'CacheIgnoreCacheControl On' },
  ],
  [
    'a request id from the config',
    FRESH,
    { config: 'RequestHeader set X-Request-Id expr=%{REMOTE_PORT}' },
  ],
]

const FETCHED_AGAIN: Case[] = [
  ['no lifetime', {}],
  ['an ETag alone', { ETag: '"a"' }],
  ...['0', '-5', 'soon', "'600'"].map((n): Case => [`max-age=${n}`, cc(`max-age=${n}`, OLD)]),
  ['max-age inside quotes', cc('x="max-age=600"')],
  ['a short s-maxage', cc('max-age=600, s-maxage=0')],
  ['an Age past the lifetime', stale()],
  ['a Date past the lifetime', { ...FRESH, Date: httpDate(-900) }],
  ['a past Expires', { Expires: httpDate(-5), ...OLD }],
  ...['0', '2091', 'Thu, 01 Mar 2091 02:03:04 CET'].map((Expires): Case => [
    `Expires: ${Expires}`,
    { Expires, ...OLD },
  ]),
  ...['no-store', 'No-Cache', 'private', 'private="a", private'].map((word): Case => [
    word,
    cc(`max-age=600, ${word}`),
  ]),
  ...[201, 302, 403, 500].map((status): Case => [`an old ${status}`, { status, ...OLD }]),
  ...[206, 401, 412, 429].map((status): Case => [`a fresh ${status}`, { status, ...FRESH }]),
  ['must-understand on an unknown status', { status: 299, ...cc('max-age=600, must-understand') }],
  ['private beside CDN-Cache-Control', cc('private', { 'CDN-Cache-Control': 'max-age=600' })],
  ['CDN-Cache-Control: private', { ...FRESH, 'CDN-Cache-Control': 'private' }],
  ['an event stream', { ...FRESH, 'Content-Type': 'text/event-stream' }],
  ['Vary: *', { ...FRESH, Vary: ['X-A', '*'] }],
  [
    'another value of a varied header',
    { ...FRESH, Vary: 'x-a' },
    { first: { 'X-A': '1' }, second: { 'X-A': '2' } },
  ],
  ['an empty varied header for none', { ...FRESH, Vary: 'X-A' }, { second: { 'X-A': '' } }],
  [
    'a varied header that Connection drops',
    { ...FRESH, Vary: 'X-A' },
    { first: { 'X-A': '1', Connection: 'X-A' }, second: { 'X-A': '1' } },
  ],
  [
    'Vary from the config',
    FRESH,
    { first: { Cookie: 'a=1' }, config: 'Header append Vary Cookie' },
  ],
  ['a signed-in request', FRESH, { first: SIGNED }],
  ['a signed-in request after an anonymous one', FRESH, { second: SIGNED }],
  [
    'a signed-in request that only the config calls public',
    FRESH,
    { first: SIGNED, config: 'Header append Cache-Control public' },
  ],
  [
    'a password that the config removes',
    FRESH,
    { first: SIGNED, config: 'RequestHeader unset Authorization' },
  ],
  ['a cookie, with no lifetime', OLD, { first: { Cookie: 'a=1' } }],
  ['Set-Cookie, with no lifetime', { ...OLD, 'Set-Cookie': 'a=1' }],
  [
    'private, whatever the config says',
    cc('private, max-age=600'),
    { config: 'CacheStorePrivate On\nHeader set Cache-Control max-age=600' },
  ],
  ['private from the config', FRESH, { config: 'Header set Cache-Control private' }],
  [
    'an identity from the config',
    FRESH,
    { config: 'RequestHeader set X-User expr=%{REMOTE_PORT}' },
  ],
  ["a client's X-Forwarded-Host", FRESH, { first: { 'X-Forwarded-Host': 'other.test' } }],
  [
    'another upstream',
    FRESH,
    {
      first: { 'X-Beta': '1' },
      config:
        'SetEnvIf X-Beta 1 beta\nRewriteEngine On\nRewriteCond %{ENV:beta} 1\nRewriteRule ^ @UP@/beta [P]',
    },
  ],
  ...['no-cache', 'no-store', 'max-age=0', 'min-fresh=900'].map((wish): Case => [
    `a request with ${wish}`,
    FRESH,
    { second: cc(wish) },
  ]),
  ['after a request with no-store', FRESH, { first: cc('no-store') }],
  ['Pragma: no-cache', FRESH, { second: { Pragma: 'no-cache' } }],
  ['too little max-stale', stale(), { second: cc('max-stale=10') }],
  ['max-stale against must-revalidate', stale(', must-revalidate'), { second: cc('max-stale') }],
  ['past stale-while-revalidate', stale(', stale-while-revalidate=10')],
  ['If-Match', FRESH, { second: { 'If-Match': '*' } }],
  ['CacheDisable', FRESH, { config: '<Location />\nCacheDisable on\n</Location>' }],
  ['the variable no-cache', FRESH, { config: 'SetEnv no-cache 1' }],
  ['CacheMaxExpire', FRESH, { config: 'CacheMaxExpire 0' }],
  ['CacheMaxFileSize', FRESH, { config: 'CacheMaxFileSize 0' }],
  ['CacheMinFileSize', FRESH, { config: 'CacheMinFileSize 2' }],
]

describe.each([
  ['reuses a response', REUSED, 1],
  ['asks the upstream again', FETCHED_AGAIN, 2],
])('%s', (_, cases, hits) => {
  it.each(cases.map(([name, reply, more = {}]) => [name, reply, more] as const))(
    'for %s',
    async (_, reply, { first, second, config }) => {
      const { get, asked } = await site([reply], config)
      const status = reply['status'] ?? 200
      expect((await get(first)).status).toBe(status)
      expect(await get(second)).toMatchObject({ status, body: status === 204 ? '' : `${hits}` })
      expect(asked).toHaveLength(hits)
    },
  )
})

describe('a response from the cache', () => {
  it('keeps its Date, counts its Age, and says so in Cache-Status', async () => {
    const date = httpDate(-20)
    const { get } = await site([{ ...FRESH, Date: date, Age: '100', 'Cache-Status': 'Up; hit' }])
    const miss = await get()
    expect(miss.headers['cache-status']).toBe(
      'Up; hit, Hostyard; fwd=uri-miss; fwd-status=200; stored',
    )
    const { headers } = await get()
    expect(headers.date).toBe(date)
    expect(headers.age).toMatch(/^10\d$/)
    expect(headers['cache-status']).toMatch(/^Up; hit, Hostyard; hit; ttl=49\d$/)
  })

  it('lacks the cookies and the named headers that only the first client gets', async () => {
    const own = { 'Set-Cookie': 'id=1', 'X-A': '1', 'X-B': '1', 'X-C': '1' }
    const reply = cc('max-age=600, private="X-A", no-cache="x-b"', { ...own, 'X-D': '1' })
    const { get, asked } = await site([reply], 'CacheIgnoreHeaders X-C')
    const names = async () => Object.keys((await get()).headers).filter((n) => /^(x|set)-/.test(n))
    expect(await names()).toEqual(['set-cookie', 'x-a', 'x-b', 'x-c', 'x-d'])
    expect(await names()).toEqual(['x-d'])
    expect(asked).toHaveLength(1)
  })

  it('has the config applied once, for the client at hand', async () => {
    const config = 'Header edit X-A ^ a\nHeader set X-For expr=%{REMOTE_ADDR}'
    const { get } = await site([{ ...FRESH, 'X-A': '1' }], config)
    await get()
    await get()
    const { headers, body } = await get({}, { client: '127.0.0.9' })
    expect([body, headers['x-a'], headers['x-for']]).toEqual(['1', 'a1', '127.0.0.9'])
  })

  it('is compressed for a client that accepts it, whose tag then matches', async () => {
    const text = 'text '.repeat(100)
    const reply: Reply = (_, out) => out.writeHead(200, { ...FRESH, ETag: '"a"' }).end(text)
    const { get, asked } = await site([reply], 'SetOutputFilter DEFLATE')
    const gzip = { 'Accept-Encoding': 'gzip' }
    await get(gzip)
    expect(gunzipSync((await get(gzip)).bytes).toString()).toBe(text)
    const same = await get({ ...gzip, 'If-None-Match': '"a-gzip"' })
    expect([same.status, same.headers.etag, asked.length]).toEqual([304, '"a-gzip"', 1])
    expect((await get()).body).toBe(text)
  })

  it.each([
    [{ 'If-None-Match': '"x", W/"a"' }, 304, ''],
    [{ 'If-None-Match': '*' }, 304, ''],
    [{ 'If-None-Match': '"x"', 'If-Modified-Since': httpDate(0) }, 200, 'abcdefgh'],
    [{ 'If-Modified-Since': OLD['Last-Modified'] }, 304, ''],
    [{ 'If-Modified-Since': httpDate(-90_000) }, 200, 'abcdefgh'],
    [{ Range: 'bytes=2-4' }, 206, 'cde'],
    [{ Range: 'bytes=-2', 'If-Range': '"a"' }, 206, 'gh'],
    [{ Range: 'bytes=-2', 'If-Range': '"x"' }, 200, 'abcdefgh'],
    [{ Range: 'bytes=8-' }, 416, ''],
  ])('answers %j with %i', async (headers, status, body) => {
    const stored = { ...FRESH, ...OLD, ETag: '"a"' }
    const { get, asked } = await site([(_, out) => out.writeHead(200, stored).end('abcdefgh')])
    await get()
    expect(await get(headers)).toMatchObject({ status, body, headers: { etag: '"a"' } })
    expect(asked).toHaveLength(1)
  })

  it('answers HEAD, but is never made from one', async () => {
    const { get, asked } = await site([FRESH])
    await get({}, { method: 'HEAD' })
    expect((await get()).body).toBe('2')
    const head = await get({}, { method: 'HEAD' })
    expect([head.body, head.headers['content-length'], asked.length]).toEqual(['', '1', 2])
  })

  it('is never sent to a client that an access rule refuses, or for another vhost', async () => {
    const one = await site([FRESH], '<Location />\nRequire ip 127.0.0.1\n</Location>')
    const other = await site([], `ProxyPass / ${one.url}/`)
    await one.get()
    expect((await one.get({}, { client: '127.0.0.9' })).status).toBe(403)
    expect([(await other.get()).body, (await one.get()).body]).toEqual(['2', '1'])
  })

  it.each([
    ['', '/p?a=1', '/p?a=2', 2],
    ['CacheIgnoreQueryString On', '/p?a=1', '/p?a=2', 1],
    ['CacheIgnoreURLSessionIdentifiers sid', '/p;sid=1?sid=1&a=1', '/p?a=1&sid=2', 1],
    ['CacheIgnoreURLSessionIdentifiers sid', '/p?sid=1&a=1', '/p?sid=1&a=2', 2],
  ])('with "%s", for %s and %s takes %i fetches', async (config, first, second, hits) => {
    const { get, asked } = await site([FRESH], config)
    for (const target of [first, second]) await get({}, { target })
    expect(asked).toHaveLength(hits)
  })
})

describe('a stale response', () => {
  const TAGGED = stale('', { ETag: '"a"', 'X-Kept': '1', 'X-New': '1', ...OLD })

  it.each([
    ['a 304', 'GET', 304],
    ['the answer to a HEAD', 'HEAD', 200],
  ])('takes new headers and a new life from %s', async (_, method, status) => {
    const { get, asked } = await site([
      TAGGED,
      { status, ...FRESH, 'X-New': '2', 'Set-Cookie': 'a=1' },
    ])
    await get()
    expect(await get({}, { method })).toMatchObject({
      status: 200,
      headers: { 'set-cookie': 'a=1' },
    })
    const validators = { 'if-none-match': '"a"', 'if-modified-since': OLD['Last-Modified'] }
    expect(asked[1]).toMatchObject({ method, ...validators })
    const { body, headers } = await get()
    expect([body, headers['x-kept'], headers['x-new'], asked.length]).toEqual(['1', '1', '2', 2])
    expect(headers).not.toHaveProperty('set-cookie')
  })

  it.each([
    ['a 304 that makes it private', 'GET', { status: 304, ...cc('private, max-age=600') }],
    ['a 304 with another tag', 'GET', { status: 304, ...FRESH, ETag: '"b"' }],
    ['a HEAD with another tag', 'HEAD', { ...FRESH, ETag: '"b"' }],
    ['a response that may not be stored', 'GET', cc('no-store')],
  ])('is dropped after %s', async (_, method, reply) => {
    const { get, asked } = await site([TAGGED, reply, FRESH])
    await get()
    await get({}, { method })
    expect((await get()).body).toBe('3')
    expect(asked[2]).not.toHaveProperty('if-none-match')
  })

  it('is sent at once within stale-while-revalidate, and refreshed by one fetch', async () => {
    let release = () => {}
    const slow: Reply = (_, out) => (release = () => void out.writeHead(200, FRESH).end('new'))
    const { get, asked } = await site([stale(', stale-while-revalidate=600'), slow])
    for (let n = 0; n < 3; n++) expect((await get()).body).toBe('1')
    await expect.poll(() => asked.length).toBe(2)
    release()
    await expect.poll(async () => (await get()).body).toBe('new')
    expect(asked).toHaveLength(2)
  })

  it.each([
    ['', '', 200, 200],
    ['', 'CacheStaleOnError Off', 503, 502],
    [', stale-if-error=600', 'CacheStaleOnError Off', 200, 200],
    [', stale-if-error=10', '', 503, 502],
    [', must-revalidate, stale-if-error=600', '', 503, 504],
    [', s-maxage=60', '', 503, 504],
  ])(
    'with "%s" and "%s" gives %i for a 503 and %i for no answer',
    async (more, config, ...statuses) => {
      const { get } = await site([stale(more), { status: 503 }, DOWN], config)
      await get()
      expect([(await get()).status, (await get()).status]).toEqual(statuses)
    },
  )

  it('gives only-if-cached a 504, with no fetch', async () => {
    const { get, asked } = await site([stale()])
    await get()
    expect([(await get(cc('only-if-cached'))).status, asked.length]).toEqual([504, 1])
  })
})

describe('an unsafe method', () => {
  it.each([
    ['POST', '/p', {}, true],
    ['DELETE', '/p', { status: 303 }, true],
    ['PUT', '/p', { status: 403 }, false],
    ['OPTIONS', '/p', {}, false],
    ['POST', '/form', {}, false],
    ['POST', '/form', { status: 201, Location: 'p' }, true],
    ['POST', '/uncached', { 'Content-Location': '/p' }, true],
    ['POST', '/form', { status: 303, Location: 'http://other.test/p' }, false],
  ])(
    '%s %s, answered with %j, invalidates every variant of /p: %s',
    async (method, target, reply, gone) => {
      const varied = { ...FRESH, Vary: 'X-A' }
      const { get } = await site([varied, varied, reply, varied], 'CacheDisable /uncached')
      const both = async () => [
        (await get({ 'X-A': '1' }, { target: '/p' })).body,
        (await get({ 'X-A': '2' }, { target: '/p' })).body,
      ]
      await both()
      await get({}, { method, target, body: '' })
      expect(await both()).toEqual(gone ? ['4', '5'] : ['1', '2'])
    },
  )

  it('stores the answer to a POST that says it is the resource', async () => {
    const { get } = await site([{ ...FRESH, 'Content-Location': '/' }])
    await get({}, { method: 'POST', body: 'a' })
    expect((await get()).body).toBe('1')
    expect((await get({}, { method: 'POST', body: 'a' })).body).toBe('2')
  })

  it('keeps out a response that was being fetched meanwhile', async () => {
    let release = () => {}
    const slow: Reply = (_, out) => (release = () => void out.writeHead(200, FRESH).end('old'))
    const { get, asked } = await site([slow, FRESH])
    const early = get()
    await expect.poll(() => asked.length).toBe(1)
    await get({}, { method: 'DELETE' })
    release()
    expect([(await early).body, (await get()).body]).toEqual(['old', '3'])
  })
})
