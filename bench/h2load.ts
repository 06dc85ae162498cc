import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { hostOf, type Workload } from './fixture.ts'

/** Each keeps 32 requests in flight. */
export const PROTOCOLS = {
  HTTPS: { alpn: 'http/1.1', flags: ['--h1', '--clients=32'] },
  'HTTP/2': { alpn: 'h2', flags: ['--clients=4', '--max-concurrent-streams=8'] },
}

/** Requests a second to the first site. One failed answer, or the wrong protocol, voids the run. */
export async function secureRate(
  port: number,
  { alpn, flags }: (typeof PROTOCOLS)['HTTPS'],
  { path, bytes }: Workload,
  seconds: number,
): Promise<number> {
  const { stdout } = await promisify(execFile)('h2load', [
    ...[...flags, `--duration=${seconds}`, `--connect-to=127.0.0.1:${port}`],
    `https://${hostOf(0)}:${port}${path}`,
  ])
  const done = Number(/ (\d+) succeeded, 0 failed, 0 errored/.exec(stdout)?.[1])
  const received = Number(/\((\d+)\) data/.exec(stdout)?.[1])
  const isRight = / 0 3xx, 0 4xx, 0 5xx/.test(stdout) && stdout.includes(`protocol: ${alpn}\n`)
  if (!isRight || !(done > 0 && received >= done * bytes))
    throw new Error(`A run failed.\n${stdout}`)
  return done / seconds
}
