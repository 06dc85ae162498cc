import { format } from 'prettier'
import { median, SERVERS, type Entry, type Results } from '../results.ts'
import { workloads } from '../workloads/all.ts'
import { throughputs } from '../workloads/throughput.ts'
import { figure } from './figure.ts'
import { targetRows } from './targets.ts'

const LOAD_MEASURES = [
  'Requests a second',
  'Requests a second, cold',
  'CPU a request, µs',
  'Worker, MB',
  'Main process, MB',
  'Supervisor, MB',
]

const NOTES = `Medians, with the lowest and highest sample. Ten sites and no access log, unless a row
says otherwise. nginx and Caddy read no \`.htaccess\`, and have the same rule in their configs. Caddy
has no cache, and logs JSON. A dash marks what a server can't do or wasn't asked to.`

function table(title: string, head: string[], rows: string[][]): string {
  if (rows.length === 0) return ''
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`)
  return `### ${title}\n\n${lines.join('\n')}`
}

function cell(entry: Entry | undefined, measure: string): string {
  if (entry?.error) return 'failed'
  const samples = entry?.samples[measure]
  if (!samples) return '–'
  const spread = ` (${figure(Math.min(...samples))}–${figure(Math.max(...samples))})`
  return figure(median(samples)) + (samples.length > 1 ? spread : '')
}

type Row = [label: string, entries: Results['workloads'][string], measure: string]

function byServer(title: string, rows: Row[]): string {
  const servers = SERVERS.filter((server) => rows.some(([, entries]) => entries[server]))
  const cells = rows.map(([label, entries, measure]) => [
    label,
    ...servers.map((server) => cell(entries[server], measure)),
  ])
  return table(title, ['', ...servers], cells)
}

/** A row for each sample, in the order of time. */
function series(title: string, { samples }: Entry): string {
  const columns = Object.values(samples)
  const rows = columns[0]?.map((_, row) => columns.map((column) => figure(column[row] ?? NaN)))
  return table(title, Object.keys(samples), rows ?? [])
}

export function markdown(results: Results): Promise<string> {
  const measured = workloads.flatMap((workload) => {
    const entries = results.workloads[workload.name]
    return entries ? [{ ...workload, entries, isLoad: throughputs.includes(workload) }] : []
  })
  const loads = measured.filter(({ isLoad }) => isLoad)
  const others = measured.filter(({ isLoad }) => !isLoad)
  const versions = Object.entries(results.versions).map((pair) => pair.join(' '))
  const failures = measured.flatMap(({ title, entries }) =>
    Object.entries(entries).flatMap(([server, { error }]) =>
      error ? [[title, server, error.split('\n')[0] ?? '']] : [],
    ),
  )
  const parts = [
    `${results.machine}. ${versions.join(', ')}.`,
    NOTES,
    ...LOAD_MEASURES.map((measure) =>
      byServer(
        measure,
        loads.map(({ title, entries }) => [title, entries, measure]),
      ),
    ),
    ...others.map(({ name, title, entries }) => {
      if (name === 'soak' && entries.Hostyard) return series(title, entries.Hostyard)
      const measures = new Set(
        Object.values(entries).flatMap(({ samples }) => Object.keys(samples)),
      )
      return byServer(
        title,
        [...measures].map((measure) => [measure, entries, measure]),
      )
    }),
    table('Failures', ['Workload', 'Server', 'Cause'], failures),
    table('Targets', ['Measure', 'Target', 'Measured', 'Result'], targetRows(results)),
  ]
  return format(parts.join('\n\n'), { parser: 'markdown' })
}
