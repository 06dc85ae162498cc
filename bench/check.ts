import { once } from 'node:events'
import http, { type IncomingMessage } from 'node:http'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { bodyOf, hostOf, ownerOf, PAGES, prefixOf, type Fixture, type Page } from './fixture.ts'

const LIMIT_MS = 60_000

export interface Served {
  port: number
  fixture: Fixture
}

/** Throws unless `site` answers with its owner's page. */
export async function checkSite(
  { port, fixture }: Served,
  site: number,
  page: Page,
): Promise<void> {
  const host = prefixOf(fixture) + hostOf(site)
  const sent = (fixture.tls && !fixture.httpsPort ? https : http).get({
    ...{ host: '127.0.0.1', port, path: page.path, headers: { host }, agent: false },
    ...{ servername: host, rejectUnauthorized: false, signal: AbortSignal.timeout(LIMIT_MS) },
  })
  const [response] = (await once(sent, 'response')) as [IncomingMessage]
  const body = await text(response)
  if (response.statusCode === 200 && body === bodyOf(ownerOf(fixture, site), page)) return
  throw new Error(`${host}${page.path} gave ${response.statusCode}: ${body.slice(0, 40)}`)
}

export async function retry<T>(attempt: () => Promise<T>): Promise<T> {
  const start = performance.now()
  for (;;) {
    try {
      return await attempt()
    } catch (error) {
      const waited = performance.now() - start
      if (waited > LIMIT_MS) throw error
      // Asking ever more seldom leaves the core to a server that is reading its config.
      await sleep(Math.max(1, waited / 50))
    }
  }
}

/** Asks until the answer is right. */
export const firstAnswer = (served: Served, site: number) =>
  retry(() => checkSite(served, site, PAGES.small))

/** wrk can't tell which request an answer belongs to, so the choice of site is checked here. */
export async function checkSample(served: Served, page: Page): Promise<void> {
  const { count } = served.fixture
  for (let site = count - 1; site >= 0; site -= Math.ceil(count / 50)) {
    await checkSite(served, site, page)
  }
}
