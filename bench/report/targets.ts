import { median, medianOf, type Results, type ServerName } from '../results.ts'
import { CASES, costOf, FAILED, HOLD_UPS, holdUpOf, SIZES } from '../workloads/neighbours.ts'

const RATE = 'Requests a second'
const EDIT = 'Edit to its first answer, ms'

type Figure = (workload: string, measure: string, server?: ServerName) => number
type Target = [name: string, bound: 'at least' | 'at most', limit: number, (of: Figure) => number]

const overPeers = (workload: string) => (of: Figure) =>
  of(workload, RATE) / Math.max(of(workload, RATE, 'Apache'), of(workload, RATE, 'Caddy'))

const overStatic = (workload: string, server?: ServerName) => (of: Figure) =>
  of(workload, RATE) / of('static', RATE, server)

const sooner = (workload: string, measure: string) => (of: Figure) =>
  Math.min(...(['Apache', 'Caddy', 'nginx'] as const).map((peer) => of('change-10k', EDIT, peer))) /
  of(workload, measure)

const growth = (measure: string) => (of: Figure) =>
  of('scale-100k', measure) / of('scale-10k', measure)

const transferGrowth = (of: Figure) =>
  Math.max(
    ...['Download', 'Slow download', 'Upload'].map((way) =>
      of('transfers', `${way}, growth of the worker, MB`),
    ),
  )

const TARGETS: Target[] = [
  ['10 sites, × the better of Apache and Caddy', 'at least', 1.5, overPeers('static')],
  ['10 sites, × bare node:http', 'at least', 0.8, overStatic('static', 'node:http')],
  ['10,000 sites, × the better of Apache and Caddy', 'at least', 5, overPeers('static-10k')],
  ['10,000 sites, × our own at 10', 'at least', 0.9, overStatic('static-10k')],
  ['Reverse proxy, × the better of Apache and Caddy', 'at least', 1, overPeers('proxy')],
  ['1 GiB through the proxy, growth of a worker, MB', 'at most', 50, transferGrowth],
  ['One edit, × sooner than the best peer', 'at least', 10, sooner('change-10k', EDIT)],
  [
    'The first after an import',
    'at least',
    10,
    sooner('import-10k', 'First edit after an import, ms'),
  ],
  ['The first after a start', 'at least', 10, sooner('change-10k', 'First edit after a start, ms')],
  ['Access log on, × off', 'at least', 0.85, overStatic('log')],
  ['Worker at 10,000 sites, MB', 'at most', 200, (of) => of('static-10k', 'Worker, MB')],
  [
    'Control process at 10,000 sites, MB',
    'at most',
    400,
    (of) => of('static-10k', 'Main process, MB'),
  ],
  ['Start at 10,000 sites, s', 'at most', 3, (of) => of('change-10k', 'Start, ms') / 1000],
  ['Import of 100,000 sites, × 10,000', 'at most', 10, growth('Import, ms')],
  ['Start at 100,000 sites, × 10,000', 'at most', 10, growth('Start, ms')],
  ['Worker at 100,000 sites, × 10,000', 'at most', 10, growth('Worker, MB')],
  ['Control process at 100,000 sites, × 10,000', 'at most', 10, growth('Main process, MB')],
]

/** The soak's last quarter over its second, since the first is spent warming up. */
function drift(samples: number[] = []): number {
  const quarter = Math.ceil(samples.length / 4)
  return median(samples.slice(-quarter)) / median(samples.slice(quarter, quarter * 2))
}

function soakTargets({ workloads }: Results): Target[] {
  const entry = workloads.soak?.Hostyard
  if (!entry || entry.error) return []
  const { samples } = entry
  return [
    ['Soak: failed requests', 'at most', 0, () => samples.Failed?.reduce((a, b) => a + b) ?? NaN],
    ...['Worker, MB', 'Main process, MB', 'Descriptors'].map((measure): Target => {
      const name = `Soak: ${measure.replace(', MB', "'s memory").toLowerCase()}, last quarter × second`
      return [name, 'at most', 1.1, () => drift(samples[measure])]
    }),
  ]
}

/** Growth goes by medians, and a hold-up by the worst sample at either size. */
function neighbourTargets({ workloads }: Results): Target[] {
  return CASES.flatMap((one): Target[] => {
    const name = `neighbours:${one.name}`
    const entry = workloads[name]?.Hostyard
    if (!entry || entry.error) return []
    const worst = (measures: string[]) => () => {
      const samples = measures.flatMap((measure) => entry.samples[measure] ?? [])
      return samples.length > 0 ? Math.max(...samples) : NaN
    }
    const grown = (of: Figure) =>
      of(name, costOf(one, 'ten times')) / of(name, costOf(one, 'usual'))
    return [
      [`${name}, ten times × usual`, 'at most', one.mostGrowth ?? 10, grown],
      ...HOLD_UPS.map((whom): Target => {
        const measures = Object.keys(SIZES).map((size) => holdUpOf(whom, size))
        return [`${name}, hold-up of ${whom}, ms`, 'at most', 100, worst(measures)]
      }),
      [`${name}, valid URLs that failed`, 'at most', 0, worst([FAILED])],
    ]
  })
}

/** A row for each target whose figures were all measured. */
export function targetRows(results: Results): string[][] {
  const all = [...TARGETS, ...neighbourTargets(results), ...soakTargets(results)]
  return all.flatMap(([name, bound, limit, valueOf]) => {
    const runs = new Set<string | undefined>()
    const value = valueOf((workload, measure, server = 'Hostyard') => {
      const entry = results.workloads[workload]?.[server]
      runs.add(entry?.run)
      return medianOf(entry, measure)
    })
    if (Number.isNaN(value)) return []
    const isMet = bound === 'at least' ? value >= limit : value <= limit
    const verdict = (isMet ? 'met' : '**missed**') + (runs.size > 1 ? ', across runs' : '')
    return [[name, `${bound} ${limit}`, String(Number(value.toFixed(2))), verdict]]
  })
}
