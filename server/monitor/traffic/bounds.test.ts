import { expect, it } from 'vitest'
import { listenersAt, vhostWith } from '../../../test/support/sites.ts'
import { blankMainServer } from '../../model/defaults.ts'
import { RoutingTable } from '../../routing/table.ts'
import { addRequest, emptyTally } from '../../protocol/tally.ts'
import { Recent } from './recent.ts'
import { Sample } from './sample.ts'
import { Series } from './series.ts'
import { Totals } from './totals.ts'
import { UnknownHosts } from './unknown-hosts.ts'

const names = Array.from({ length: 10_000 }, (_, index) => `s${index}.test`)
const table = RoutingTable.from({
  listeners: listenersAt('*:80'),
  main: blankMainServer(),
  vhosts: names.map((serverName, position) => vhostWith('', { serverName, position })),
})

function tallyOf(...requests: [status: number, milliseconds: number][]) {
  const tally = emptyTally()
  for (const [status, milliseconds] of requests) addRequest(tally, status, 100, milliseconds)
  return tally
}

it("keeps a quiet site's items through a flood on others, within its bound", () => {
  const recent = new Recent<number>(100, 500)
  recent.add('quiet', 1)
  for (let n = 0; n < 10_000; n++) recent.add(`busy ${n % 20}`, n)
  expect([recent.of('quiet'), recent.of('busy 19').at(-1)]).toEqual([[1], 9999])
  for (const name of names) recent.add(name, 0)
  expect(recent.of().length).toBeLessThanOrEqual(500)
  expect(recent.of('s9999.test')).toEqual([0])
})

it('keeps a name that is asked for often through a scan of made-up ones', () => {
  const hosts = new UnknownHosts()
  const at = { ip: '127.0.0.1', port: 80 }
  hosts.add({ ...at, name: 'real.test', requests: 3 }, 0)
  for (const name of names) hosts.add({ ...at, name: `x${name}`, requests: 1 }, 1)
  const listed = hosts.list(table, 2)
  expect(listed[0].name).toBe('real.test')
  expect(listed.length).toBeLessThanOrEqual(500)
})

it('labels 200 sites, and sums the rest', () => {
  const totals = new Totals()
  for (const name of names) totals.add(name, tallyOf([200, 1]), table)
  expect([totals.bySite.size, totals.bySite.get('(other)')[1]]).toEqual([201, 9800])
})

it('charts each minute apart, and forgets one after an hour', () => {
  const series = new Series()
  const start = Date.parse('2026-01-01T10:00:30Z')
  series.add(tallyOf([200, 30], [101, 30], [301, 30], [503, 30]), start)
  series.add(tallyOf([404, 0.5]), start + 120_000)
  expect(series.points('hour', start + 120_000).slice(-3)).toMatchObject([
    { time: '2026-01-01T10:00:00.000Z', requests: 4, '2xx': 2, '5xx': 1, bytes: 400, median: 37.5 },
    { requests: 0, median: null },
    { requests: 1, '4xx': 1, p95: 0.95 },
  ])
  const busy = (range) =>
    series.points(range, start + 3_600_000).flatMap((one) => one.requests || [])
  expect([busy('hour'), busy('day')]).toEqual([[1], [5]])
})

it.each([
  ['/a?token=1', '/a'],
  ['/a;jsessionid=1/b', '/a/b'],
  ['/@ada/posts', '/@ada/posts'],
  ['http://ada:p@ss@a.test/b@c?d', 'http://a.test/b@c'],
])('samples %s as %s', (target, kept) => {
  const sample = new Sample()
  const ends = { ip: '127.0.0.1', port: 80, client: '127.0.0.1' }
  sample.add({ ...ends, vhostId: 'a', time: Date.now(), host: 'a.test', method: 'GET', target })
  expect(sample.requests()).toMatchObject([{ request: { target: kept } }])
})
