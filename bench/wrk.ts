import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { Fixture, Workload } from './fixture.ts'

const SCRIPT = fileURLToPath(new URL('load.lua', import.meta.url))

/** Requests a second over 32 connections. One failed or wrong answer voids the run. */
export async function requestRate(
  port: number,
  fixture: Fixture,
  workload: Workload,
  seconds: number,
): Promise<number> {
  const { stdout } = await promisify(execFile)('wrk', [
    ...['--threads=1', '--connections=32', `--duration=${seconds}s`, '--timeout=10s'],
    ...[`--script=${SCRIPT}`, `http://127.0.0.1:${port}${workload.path}`],
    ...['--', String(fixture.count), String(workload.bytes)],
  ])
  const [, requests, microseconds, failed] = /^RESULT (\d+) (\d+) (\d+)$/m.exec(stdout) ?? []
  if (failed !== '0' || requests === '0') {
    throw new Error(`${workload.name}: ${failed} of ${requests} requests failed.\n${stdout}`)
  }
  return Number(requests) / (Number(microseconds) / 1e6)
}
