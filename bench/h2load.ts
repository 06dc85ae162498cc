import type { Served } from './check.ts'
import { hostOf, type Page } from './fixture.ts'
import { LOAD_CORE, runOn } from './processes.ts'
import type { Turn } from './wrk.ts'

const NAMES = 8
const FLAGS = { 'http/1.1': '--h1', h2: '--max-concurrent-streams=4' }

/** Load over TLS. A process can ask for one name only, so eight share the 32 connections. */
export function h2load(protocol: keyof typeof FLAGS) {
  return async ({ port }: Served, { path, bytes }: Page, seconds: number): Promise<Turn> => {
    const flags = [FLAGS[protocol], `--clients=${32 / NAMES}`, `--duration=${seconds}`]
    const ask = async (site: number) => {
      const target = [`--connect-to=127.0.0.1:${port}`, `https://${hostOf(site)}:${port}${path}`]
      const output = await runOn(LOAD_CORE, ['h2load', ...flags, ...target], seconds + 30)
      const done = Number(/ (\d+) succeeded, 0 failed, 0 errored/.exec(output)?.[1])
      const received = Number(/\((\d+)\) data/.exec(output)?.[1])
      const isRight = / 0 3xx, 0 4xx, 0 5xx/.test(output) && output.includes(`col: ${protocol}\n`)
      if (isRight && done > 0 && received >= done * bytes) return done
      throw new Error(`h2load got wrong answers.\n${output}`)
    }
    const counts = await Promise.all(Array.from({ length: NAMES }, (_, site) => ask(site)))
    return { requests: counts.reduce((sum, count) => sum + count), seconds, failed: 0 }
  }
}
