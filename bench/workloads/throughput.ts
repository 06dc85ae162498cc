import { startPhpFpm } from '../../test/support/php-fpm.ts'
import { checkSample, type Served } from '../check.ts'
import { PAGES, type Fixture, type Page } from '../fixture.ts'
import { h2load } from '../h2load.ts'
import { plan, sites } from '../plan.ts'
import { childrenOf, processorMicroseconds } from '../processes.ts'
import { recordMemory, type Session, type Workload } from '../session.ts'
import { startUpstream } from '../upstream.ts'
import { wrk, type Turn } from '../wrk.ts'

type Settings = Partial<Omit<Fixture, 'www'>>

interface Load extends Pick<Workload, 'group' | 'servers'> {
  settings?: Settings | ((session: Session) => Promise<Settings>)
  page?: Page
  client?: (served: Served, page: Page, seconds: number) => Promise<Turn>
}

/** Runs rounds until one gains less than a tenth, and gives the rate of the first. */
async function warmUp(round: () => Promise<Turn>): Promise<number> {
  const rates = [0]
  while (rates.length <= plan.mostWarmUps) {
    const { requests, seconds } = await round()
    const before = rates.at(-1) ?? 0
    rates.push(requests / seconds)
    if (requests / seconds < before * 1.1) break
  }
  return rates[1] ?? NaN
}

/** Requests a second for one page. One failed or wrong answer voids a server's figures. */
function throughput(name: string, title: string, load: Load): Workload {
  const { settings, page = PAGES.small, client = wrk, ...rest } = load
  return {
    ...{ name, title, ...rest },
    async setUp(session) {
      const given = typeof settings === 'function' ? await settings(session) : settings
      return session.sites({ count: 10, ...given })
    },
    async *measure(contender, seat, session) {
      const entrant = await session.start(seat, await contender.prepare(seat))
      await checkSample(entrant, page)
      yield
      seat.record(
        'Requests a second, cold',
        await warmUp(() => client(entrant, page, plan.seconds)),
      )
      for (let round = 0; round < plan.rounds; round++) {
        yield
        const pids = [entrant.pid, ...childrenOf(entrant.pid)]
        const before = processorMicroseconds(pids)
        const { requests, seconds, failed } = await client(entrant, page, plan.seconds)
        if (failed > 0) throw new Error(`${failed} of ${requests} requests failed.`)
        seat.record('Requests a second', requests / seconds)
        seat.record('CPU a request, µs', (processorMicroseconds(pids) - before) / requests)
      }
      recordMemory(entrant)
    },
  }
}

function cacheHits(): Workload {
  let logSize = () => 0
  return throughput('cache', 'Cache hit', {
    page: PAGES.cached,
    async settings(session) {
      const upstream = await startUpstream(session, { cacheable: true })
      logSize = upstream.logSize
      return { cache: upstream.port }
    },
    async client(...turn) {
      const before = logSize()
      const result = await wrk(...turn)
      if (logSize() > before) throw new Error('Requests missed a warm cache.')
      return result
    },
  })
}

export async function startPhp(session: Session): Promise<string> {
  return session.own(await startPhpFpm({ 'opcache.enable': 'on' })).socket
}

const many = sites(10_000)

export const throughputs = [
  throughput('static', '1 KiB file', { group: 'static' }),
  throughput('log', '1 KiB, access log on', { group: 'static', settings: { log: 'shared' } }),
  throughput('unique', '1 KiB, no URL twice', {
    page: { ...PAGES.small, path: `${PAGES.small.path}?COUNT` },
  }),
  throughput('static-1k', '1 KiB, 1,000 sites', { settings: { count: sites(1000) } }),
  throughput('static-10k', '1 KiB, 10,000 sites', { group: 'static', settings: { count: many } }),
  throughput('wildcard-10k', '1 KiB, 10,000 wildcard aliases', {
    settings: { count: many, wildcard: true },
  }),
  throughput('log-each-10k', '1 KiB, 10,000 sites, a log each', {
    servers: ['Hostyard'],
    settings: { count: many, log: 'each' },
  }),
  throughput('large', '1 MiB file', { page: PAGES.large, settings: { large: true } }),
  throughput('rewrite', 'Rewrite in .htaccess', {
    page: PAGES.rewritten,
    settings: { rewrite: true },
  }),
  throughput('proxy', 'Reverse proxy', {
    page: PAGES.proxied,
    settings: async (session) => ({ proxy: (await startUpstream(session)).port }),
  }),
  cacheHits(),
  throughput('https', 'HTTPS', { settings: { tls: true }, client: h2load('http/1.1') }),
  throughput('http2', 'HTTP/2', { settings: { tls: true }, client: h2load('h2') }),
  throughput('php', 'PHP-FPM', {
    page: PAGES.script,
    settings: async (session) => ({ php: await startPhp(session) }),
  }),
]
