import { spawn } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { read } from '../../server/api/client.ts'
import type { Directive } from '../../server/model/directive.ts'
import { Sqlite } from '../../server/store/sqlite.ts'
import { rawRequest } from '../../test/support/raw-http.ts'
import { checkSite, firstAnswer } from '../check.ts'
import { hostOf, PAGES, rootOf } from '../fixture.ts'
import { plan } from '../plan.ts'
import { SERVER_CORE } from '../processes.ts'
import { timed } from '../results.ts'
import { hostyard, type PreparedHostyard } from '../servers/hostyard.ts'
import type { Entrant, Workload } from '../session.ts'

/** The site that has the large thing, and the one that must not feel it. */
const [LARGE, OTHER] = [0, 1]
const PAUSE_MS = 5

export const SIZES = { usual: 1, 'ten times': 10 }
export const HOLD_UPS = ['another site', 'the API', "another site's write"] as const
export const FAILED = 'Valid URLs that failed afterwards'
export const holdUpOf = (whom: string, size: string) => `Hold-up of ${whom}, ${size}, ms`
export const costOf = ({ unit }: Case, size: string) => `Its own cost, ${size}, ${unit}`

/** A running server, and the id of its large site. */
type Rig = Entrant<PreparedHostyard> & { id: string }

interface Case {
  name: string
  /** What is counted. */
  things: string
  usual: number
  /** The time of the action, or the bytes that it adds to the database. */
  unit: 'ms' | 'bytes'
  /** How many times its cost may grow at ten times the size, if less than the input does. */
  mostGrowth?: number
  /** Whether the other site is also edited meanwhile. */
  writes?: true
  /** Gives the action, which throws at a wrong answer. No two calls have the same `turn`. */
  setUp(rig: Rig, size: number): Promise<(turn: number) => Promise<unknown>>
  afterwards?(rig: Rig): Promise<void>
}

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index))
const directive = (name: string, ...args: string[]): Directive => ({ name, args })
const redirects = (count: number) =>
  times(count, (n) => directive('Redirect', `/old/${n}/`, `/new/${n}/`))

function demand(holds: boolean, what: string): void {
  if (!holds) throw new Error(`Expected ${what}.`)
}

function patch({ prepared, id }: Rig, json: object, query: { dryRun?: 'true' } = {}) {
  return read(prepared.api.vhosts[':id'].$patch({ param: { id }, query, json }))
}

const findingsOf = ({ prepared }: Rig) => read(prepared.api.findings.$get({ query: {} }))

const ask = ({ port }: Rig, target: string, method = 'GET') =>
  rawRequest({ port, host: hostOf(LARGE), target, method })

function storedBytes({ folder }: Rig): number {
  const database = new Sqlite(`${folder}/data/hostyard.db`, { readonly: true })
  try {
    return database.prepare<[], number>('SELECT sum(payload) FROM dbstat').pluck().get() ?? NaN
  } finally {
    database.close()
  }
}

/** Two programs that want the whole of the server's core meanwhile, for a minute at most. */
async function onBusyCore(action: () => Promise<void>): Promise<void> {
  const spin = ['-c', SERVER_CORE, process.execPath, '-e', 'while (process.uptime() < 60);']
  const rivals = times(2, () => spawn('taskset', spin, { stdio: 'ignore' }))
  await action().finally(() => rivals.forEach((rival) => rival.kill()))
}

export const CASES: Case[] = [
  {
    name: 'listing',
    things: 'files in a listing',
    usual: 2000,
    unit: 'ms',
    async setUp(rig, size) {
      const folder = `${rootOf(rig.fixture, LARGE)}/${size}`
      mkdirSync(folder, { recursive: true })
      for (let n = 0; n < size; n++) writeFileSync(`${folder}/file-${n}.txt`, '')
      await patch(rig, { directives: [directive('Options', '+Indexes')] })
      return async () => {
        demand((await ask(rig, `/${size}/`, 'HEAD')).status === 200, '200 for HEAD')
        const { body } = await ask(rig, `/${size}/`)
        demand(body.split('href="file-').length - 1 === size, `${size} links`)
      }
    },
  },
  {
    name: 'dry-run',
    things: 'rewrite rules in a dry run',
    usual: 250,
    unit: 'ms',
    writes: true,
    async setUp(rig, size) {
      const rules = (last: string) => [
        directive('RewriteEngine', 'On'),
        ...times(size - 1, (n) => directive('RewriteRule', `^/old/${n}$`, `/new/${n}`, '[R,L]')),
        directive('RewriteRule', '^/last$', last, '[R,L]'),
      ]
      await patch(rig, { directives: rules('/first') })
      for (let n = 0; n < size; n += 25) {
        const to = { ip: '127.0.0.1', port: rig.port, host: hostOf(LARGE) }
        const request = { ...to, target: `/old/${n}` }
        await read(rig.prepared.api.pins.$post({ json: { request } }))
      }
      return async (turn) => {
        const review = await patch(rig, { directives: rules(`/turn/${turn}`) }, { dryRun: 'true' })
        demand('impact' in review && review.diff.includes(`/turn/${turn}`), 'a review')
      }
    },
  },
  {
    name: 'shadowed',
    things: 'shadowed redirects in the findings',
    usual: 250,
    unit: 'ms',
    setUp: async (rig, size) => async (turn) => {
      const first = directive('Redirect', '/old', `/archive/${turn}`)
      await patch(rig, { directives: [first, ...redirects(size)] })
      demand((await findingsOf(rig)).total > 0, 'a finding')
    },
  },
  {
    name: 'wildcards',
    things: 'wildcard aliases in the findings',
    usual: 250,
    unit: 'ms',
    setUp: async (rig, size) => async (turn) => {
      await patch(rig, { serverAliases: times(size, (n) => `*.name${n}.turn${turn}.test`) })
      await findingsOf(rig)
    },
  },
  {
    name: 'history',
    things: 'redirects beside a changed alias',
    usual: 250,
    unit: 'bytes',
    // What changes is the same at either size.
    mostGrowth: 2,
    async setUp(rig, size) {
      await patch(rig, { directives: redirects(size) })
      return (turn) => patch(rig, { serverAliases: [`turn${turn}.test`] })
    },
  },
  {
    name: 'look-ahead',
    things: "URLs that hit a pattern's time limit",
    usual: 2,
    unit: 'ms',
    async setUp(rig, size) {
      const directives = [
        directive('RewriteEngine', 'On'),
        directive('RewriteCond', '%{QUERY_STRING}', '^(?=(a+)+$)'),
        directive('RewriteRule', '^', '-', '[F]'),
      ]
      await patch(rig, { directives })
      return async (turn) => {
        for (let n = 0; n < size; n++) await ask(rig, `/small.html?${'a'.repeat(60)}-${turn}-${n}`)
      }
    },
    afterwards: (rig) =>
      onBusyCore(async () => {
        let failed = 0
        for (let n = 0; n < 200; n++) {
          const { status } = await ask(rig, `/small.html?${'a'.repeat(16)}-${n}`)
          if (status !== 200) failed++
        }
        rig.record(FAILED, failed)
      }),
  },
]

/** Calls `probe` again and again until `work` ends, and gives the longest that one call took. */
async function longestDuring(work: Promise<unknown>, probe: () => Promise<unknown>) {
  let isOver = false
  void Promise.allSettled([work]).then(() => (isOver = true))
  let longest = 0
  while (!isOver) {
    longest = Math.max(longest, await timed(probe))
    await sleep(PAUSE_MS)
  }
  return longest
}

async function probesOf(rig: Rig, { writes }: Case): Promise<(() => Promise<unknown>)[]> {
  const other = { ...rig, id: await rig.prepared.idOf(OTHER) }
  let edits = 0
  return [
    () => checkSite(rig, OTHER, PAGES.small),
    () => read(rig.prepared.api.vhosts[':id'].$get({ param: { id: other.id } })),
    ...(writes ? [() => patch(other, { serverAliases: [`edit${++edits}.test`] })] : []),
  ]
}

function workloadOf(one: Case): Workload {
  const usual = plan.quick ? Math.ceil(one.usual / 10) : one.usual
  return {
    name: `neighbours:${one.name}`,
    title: `Neighbours: ${usual.toLocaleString('en')} ${one.things}, and ten times as many`,
    servers: ['Hostyard'],
    setUp: (session) => session.sites({ count: 10 }),
    async *measure(_, seat, session) {
      const entrant = await session.start(seat, await hostyard.prepare({ ...seat, record() {} }))
      const rig = { ...entrant, id: await entrant.prepared.idOf(LARGE) }
      await firstAnswer(rig, OTHER)
      const probes = await probesOf(rig, one)
      for (const probe of probes) await probe()
      let turn = 0
      for (const [size, factor] of Object.entries(SIZES)) {
        const action = await one.setUp(rig, usual * factor)
        for (let sample = 0; sample < plan.samples; sample++) {
          const before = one.unit === 'bytes' ? storedBytes(rig) : 0
          const work = timed(() => action(++turn))
          const waits = probes.map((probe) => longestDuring(work, probe))
          const [time = NaN, ...longest] = await Promise.all([work, ...waits])
          seat.record(costOf(one, size), one.unit === 'bytes' ? storedBytes(rig) - before : time)
          longest.forEach((wait, at) => seat.record(holdUpOf(HOLD_UPS[at] ?? '', size), wait))
        }
        await one.afterwards?.(rig)
        yield
      }
    },
  }
}

/** One site's large thing, at two sizes: what it costs, and how long others wait meanwhile. */
export const neighbours = CASES.map(workloadOf)
