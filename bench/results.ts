import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { format } from 'prettier'

export const SERVERS = ['Hostyard', 'Apache', 'Caddy', 'nginx', 'node:http'] as const
export type ServerName = (typeof SERVERS)[number]

/** Takes one sample of a measure, which is named with its unit. */
export type Recorder = (measure: string, value: number) => void

/** What one server did in one workload. */
export interface Entry {
  /** When its run began. Ratios hold only within one run. */
  run: string
  samples: Record<string, number[]>
  error?: string
}

export interface Results {
  machine: string
  versions: Partial<Record<ServerName, string>>
  workloads: Record<string, Partial<Record<ServerName, Entry>>>
}

export function readResults(file: string): Results {
  if (!existsSync(file)) return { machine: '', versions: {}, workloads: {} }
  return JSON.parse(readFileSync(file, 'utf8')) as Results
}

/** Lays new entries over those in the file, and keeps the others. */
export async function mergeResults(file: string, fresh: Results): Promise<void> {
  const { versions, workloads } = readResults(file)
  for (const [name, entries] of Object.entries(fresh.workloads)) {
    workloads[name] = { ...workloads[name], ...entries }
  }
  const merged = { ...fresh, versions: { ...versions, ...fresh.versions }, workloads }
  writeFileSync(file, await format(JSON.stringify(merged), { parser: 'json', printWidth: 100 }))
}

export function median(samples: number[] = []): number {
  const sorted = samples.toSorted((a, b) => a - b)
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2
}

/** NaN if it wasn't measured, or the server failed. */
export function medianOf(entry: Entry | undefined, measure: string): number {
  return entry?.error ? NaN : median(entry?.samples[measure])
}

export async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now()
  await action()
  return performance.now() - start
}
