import type { IncomingHttpHeaders, RequestListener } from 'node:http'
import { afterAll, beforeAll } from 'vitest'
import { rawRequest, type RawRequest } from './raw-http.ts'
import { startSites, vhostWith, type Sites } from './sites.ts'
import { unusedPort } from './unused-port.ts'
import { startUpstream } from './upstreams.ts'

type Headers = Record<string, string | string[]>

/** A listener, or the headers and `status` of an answer whose body is the count of requests so far. */
export type Reply = RequestListener | Record<string, string | string[] | number>

export const httpDate = (seconds: number) => new Date(Date.now() + seconds * 1000).toUTCString()

/** Starts workers and an upstream for a test file. Each site made with `site` is a new vhost. */
export async function cachedSites(workers = 1) {
  const port = await unusedPort()
  const apps = new Map<string, RequestListener>()
  const upstream = await startUpstream((incoming, response) =>
    apps.get(incoming.url.split('/')[1])(incoming, response),
  )
  let sites: Sites
  beforeAll(async () => {
    sites = await startSites({ listen: [`127.0.0.1:${port}`], count: workers })
  })
  afterAll(async () => {
    upstream.stop()
    await sites.stop()
  })

  /** The upstream gives these replies in turn, and then repeats the last. */
  async function site(replies: Reply[], directives = '') {
    const host = `s${apps.size}.test`
    const asked: (IncomingHttpHeaders & { method: string })[] = []
    apps.set(host, (incoming, response) => {
      asked.push({ ...incoming.headers, method: incoming.method })
      const reply = replies[asked.length - 1] ?? replies.at(-1)
      if (typeof reply === 'function') return reply(incoming, response)
      const { status = 200, ...headers } = reply
      response.writeHead(Number(status), headers as Headers).end(String(asked.length))
    })
    const url = `${upstream.url}/${host}`
    const all = `${directives.replaceAll('@UP@', url)}\nProxyPass / ${url}/\nCacheEnable disk /`
    await sites.apply({ put: [vhostWith(all, { serverName: host })] })
    const get = (headers: Headers = {}, more: Partial<RawRequest> = {}) =>
      rawRequest({ port, host, headers, ...more })
    return { host, url, asked, get }
  }

  return { port, site, sites: () => sites }
}
