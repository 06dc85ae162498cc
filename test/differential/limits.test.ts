import { differential, withHeaders } from './differential.ts'

const files = { 'www/index.html': 'home', 'www/up/index.html': 'up', 'www/large.html': 'too large' }
const around = (size: number) => [-2, -1, 0, 1, 2, 3].map((step) => size + step)
const lines = (size: number) =>
  around(size).map((length) => `/?${'a'.repeat(length - 'GET /? HTTP/1.1'.length)}`)
const fields = (size: number) =>
  withHeaders('/', ...around(size).map((length) => ({ X: 'a'.repeat(length - 'X: '.length) })))
/** Each request also has Host and Connection. */
const counts = (most: number) =>
  withHeaders(
    '/',
    ...around(most).map((count) =>
      Object.fromEntries(Array.from({ length: count - 2 }, (_, index) => [`X${index}`, 'a'])),
    ),
  )
const posts = (target: string, ...sizes: number[]) =>
  sizes.map((size) => ({
    method: 'POST',
    target,
    headers: { 'Content-Length': String(size) },
    body: 'a'.repeat(size),
  }))

const TIGHT = 'LimitRequestLine 100\nLimitRequestFieldSize 60\nLimitRequestFields 6'

differential('limits', {
  'the defaults': { files, requests: [...lines(8190), ...fields(8190), ...counts(100)] },
  "the vhost's own": {
    files,
    vhost: TIGHT,
    requests: [...lines(100), ...fields(60), ...counts(6)],
  },
  'inherited ones': { files, main: TIGHT, requests: [...lines(100), ...fields(60), ...counts(6)] },
  "the primary's, and not the named vhost's": {
    files,
    main: '<VirtualHost *:*>\nServerName first.test\nLimitRequestLine 200\n</VirtualHost>',
    vhost: TIGHT,
    requests: [...lines(100), ...lines(200), ...fields(60), ...counts(6)],
  },
  'raised ones': {
    files,
    vhost: 'LimitRequestLine 70000\nLimitRequestFieldSize 70000\nLimitRequestFields 0',
    requests: [...lines(70_000), ...fields(70_000), ...counts(500)],
  },
  bodies: {
    files,
    vhost: `LimitRequestBody 10
      <Location /up>
        LimitRequestBody 0
      </Location>
      <Location /closed>
        Require all denied
      </Location>
      Redirect /away http://other.test/`,
    requests: ['/', '/up/', '/none', '/closed', '/away'].flatMap((at) => posts(at, 10, 11)),
  },
  'a body with an error document': {
    files,
    vhost: 'LimitRequestBody 10\nErrorDocument 413 /large.html',
    requests: posts('/', 10, 11),
  },
})
