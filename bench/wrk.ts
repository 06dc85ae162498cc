import { fileURLToPath } from 'node:url'
import type { Served } from './check.ts'
import { prefixOf, type Page } from './fixture.ts'
import { LOAD_CORE, runOn } from './processes.ts'

const SCRIPT = fileURLToPath(new URL('load.lua', import.meta.url))

export interface Turn {
  requests: number
  seconds: number
  failed: number
  /** In milliseconds. */
  p99?: number
}

/** Asks all the sites for a page in turn, over plain HTTP/1.1. */
export async function wrk(
  { port, fixture }: Served,
  page: Page,
  seconds: number,
  connections = 32,
): Promise<Required<Turn>> {
  const command = [
    ...['wrk', '--threads=1', `--connections=${connections}`, `--duration=${seconds}s`],
    ...['--timeout=10s', `--script=${SCRIPT}`, `http://127.0.0.1:${port}${page.path}`],
    ...['--', String(fixture.count), String(page.bytes), prefixOf(fixture)],
  ]
  const output = await runOn(LOAD_CORE, command, seconds + 30)
  const figures = /^RESULT (.*)$/m.exec(output)?.[1]?.split(' ').map(Number) ?? []
  const [requests = 0, microseconds = 0, failed = 0, bytes = 0, p99 = 0] = figures
  if (requests === 0) throw new Error(`No request was answered.\n${output}`)
  const short = Math.max(0, requests - Math.floor(bytes / page.bytes))
  return { requests, seconds: microseconds / 1e6, failed: Math.max(failed, short), p99: p99 / 1000 }
}
