import { chmodSync, rmSync } from 'node:fs'
import { afterAll } from 'vitest'
import { servableFolder } from '../support/apache.ts'
import { startUpstream } from '../support/upstreams.ts'
import { differential, type Probe, type Scenario } from './differential.ts'

/** Sends the status and headers in `X-Send`, and a body that holds `X-N`. */
const app = await startUpstream(({ url, headers }, response) => {
  const given = JSON.parse(String(headers['x-send'] ?? '{}'))
  const { status = 200, ...sent } = given
  const same = sent.ETag !== undefined && headers['if-none-match'] === sent.ETag
  const body = `${url} ${headers['x-n']}`
  const length = same ? {} : { 'Content-Length': body.length }
  response.writeHead(same ? 304 : status, { 'Content-Type': 'text/plain', ...length, ...sent })
  response.end(body)
})
const root = servableFolder()
chmodSync(root, 0o777)
afterAll(() => {
  app.stop()
  rmSync(root, { recursive: true })
})

const FRESH = { 'Cache-Control': 'max-age=600' }
const OLD = { 'Last-Modified': 'Mon, 01 Jan 2018 00:00:00 GMT' }
let asked = 0
let scenarios = 0

/** The upstream answers with `send`, and its body tells which request reached it. */
function ask(target: string, send = {}, headers = {}, more = {}): Probe {
  return {
    target,
    headers: { 'X-N': `${++asked}`, 'X-Send': JSON.stringify(send), ...headers },
    ...more,
  }
}

const twice = (target: string, send = {}, headers = {}) => [
  ask(target, send, headers),
  ask(target, send),
]

/** Each Apache has a port of its own in a reverse proxy's key, so neither finds the other's entries. */
function scenario(vhost: string, requests: Probe[]): Scenario {
  return {
    main: `CacheRoot ${root}\nCacheQuickHandler Off`,
    vhost: `UseCanonicalPhysicalPort On\nProxyPass /app/ ${app.url}/${++scenarios}/\n${vhost}`,
    modules: ['mod_proxy', 'mod_proxy_http', 'mod_cache', 'mod_cache_disk'],
    requests,
  }
}

differential('the cache', {
  'what is stored': scenario('CacheEnable disk /', [
    ...twice('/app/1', FRESH),
    ...twice('/app/2', { 'Cache-Control': 's-maxage=600, max-age=0' }),
    ...twice('/app/3', { Expires: 'Thu, 01 Mar 2091 00:00:00 GMT' }),
    ...twice('/app/4', OLD),
    ...twice('/app/4?query', OLD),
    ...twice('/app/5?query', FRESH),
    ...twice('/app/6'),
    ...twice('/app/7', { 'Cache-Control': 'private, max-age=600' }),
    ...twice('/app/8', { 'Cache-Control': 'no-store, max-age=600' }),
    ...twice('/app/9', { ...FRESH, Age: '900' }),
    ...twice('/app/10', { ...FRESH, status: 404 }),
    ...twice('/app/11', { ...OLD, status: 500 }),
    ...twice('/app/12', FRESH, { Authorization: 'Bearer a' }),
    ...twice('/app/13', { 'Cache-Control': 'public, max-age=600' }, { Authorization: 'Bearer a' }),
    ...twice('/app/14', FRESH, { 'Cache-Control': 'no-store' }),
  ]),
  'variants, conditions and invalidation': scenario('CacheEnable disk /', [
    ...['a', 'b', 'a', 'b'].map((kind) =>
      ask('/app/v', { ...FRESH, Vary: 'Kind' }, { Kind: kind }),
    ),
    ask('/app/e', { ...FRESH, ETag: '"e"' }),
    ask('/app/e', {}, { 'If-None-Match': '"e"' }),
    ask('/app/e', {}, { Range: 'bytes=1-2' }),
    ask('/app/e', FRESH, { 'Cache-Control': 'no-cache' }),
    ...twice('/app/r', { 'Cache-Control': 'no-cache, max-age=600', ETag: '"r"' }),
    ask('/app/p', FRESH),
    ask('/app/p', {}, {}, { method: 'POST', body: 'a' }),
    ask('/app/p', FRESH),
    ask('/app/none', FRESH, { 'Cache-Control': 'only-if-cached' }),
  ]),
  'where it is on, and for whom': scenario(
    `CacheEnable disk /app/on\nCacheDisable /app/on/not\nSetEnvIf Request_URI env no-cache
    <Location /app/here>\nCacheEnable disk\nRequire ip 127.0.0.1\n</Location>
    <Location /app/on/off>\nCacheDisable on\n</Location>`,
    [
      ...['on', 'only', 'on/not', 'on/off', 'on/env', 'here', 'there'].flatMap((path) =>
        twice(`/app/${path}`, FRESH),
      ),
      ask('/app/here', FRESH, {}, { client: '127.0.0.9' }),
    ],
  ),
  CacheIgnoreCacheControl: scenario('CacheEnable disk /\nCacheIgnoreCacheControl On', [
    ask('/app/a', FRESH),
    ask('/app/a', FRESH, { 'Cache-Control': 'no-cache' }),
  ]),
  CacheIgnoreQueryString: scenario('CacheEnable disk /\nCacheIgnoreQueryString On', [
    ask('/app/a?1', FRESH),
    ask('/app/a?2', FRESH),
  ]),
  CacheIgnoreNoLastMod: scenario('CacheEnable disk /\nCacheIgnoreNoLastMod On', twice('/app/a')),
  'CacheIgnoreHeaders and CacheMaxFileSize': scenario(
    // In Apache, a vhost with any directive of mod_cache_disk inherits no CacheRoot.
    `CacheEnable disk /\nCacheIgnoreHeaders X-Own Set-Cookie\nCacheMaxFileSize 2000\nCacheRoot ${root}`,
    [
      ...twice('/app/a', { ...FRESH, 'X-Own': '1', 'X-Shared': '1', 'Set-Cookie': 'a=1' }),
      ...twice(`/app/a?${'long'.repeat(600)}`, FRESH),
    ],
  ),
  'a forward proxy': scenario(
    `ProxyRequests On\n<Proxy *>\nRequire ip 127.0.0.1\n</Proxy>
    CacheEnable disk /\nCacheEnable disk http://*:/on\nCacheEnable disk http://127.0.0.1/port
    CacheDisable ${app.url}/on/not`,
    [
      ...['on', 'on/not', 'port', 'other'].flatMap((path) => twice(`${app.url}/${path}`, FRESH)),
      ask(`${app.url}/on`, FRESH, {}, { client: '127.0.0.9' }),
    ],
  ),
  'X-Cache': scenario('CacheEnable disk /\nCacheHeader On', twice('/app/a', FRESH)),
})
