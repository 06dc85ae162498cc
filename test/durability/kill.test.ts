import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, it, onTestFinished } from 'vitest'
import { Sqlite } from '../../server/store/sqlite.ts'
import { Hostyard } from '../support/hostyard.ts'

const MOMENTS_MS = fc.sample(fc.noBias(fc.integer({ min: 0, max: 150 })), { seed: 9, numRuns: 50 })

function workersOf(pid: number): number[] {
  const lines = execFileSync('ps', ['-A', '-o', 'ppid=,pid='], { encoding: 'utf8' }).split('\n')
  const pairs = lines.map((line) => line.trim().split(/\s+/).map(Number))
  return pairs.filter(([parent]) => parent === pid).map(([, child]) => child)
}

it('keeps every acknowledged write through 50 kills of the whole server', async () => {
  const hostyard = await Hostyard.start()
  onTestFinished(() => hostyard.stop())
  const acknowledged: string[] = []
  let count = 0

  /** Each write adds two vhosts, so that half of one would show. */
  async function write() {
    const name = `w${count++}`
    const edits = ['a', 'b'].map((half) => ({
      kind: 'create',
      vhost: { addresses: ['*:80'], serverName: `${name}.${half}.test` },
    }))
    const answer = await hostyard.call('POST', '/changes', { edits }).catch(() => null)
    if (answer) expect(answer.status).toBe(200)
    if (answer) acknowledged.push(name)
    return answer !== null
  }

  for (const moment of MOMENTS_MS) {
    const workers = workersOf(hostyard.pid)
    expect(await write()).toBe(true)
    const writers = [1, 2, 3].map(async () => {
      for (let left = 200; left > 0 && (await write());) left--
    })
    await sleep(moment)
    const killed = hostyard.kill('SIGKILL')
    for (const pid of workers) {
      try {
        process.kill(pid, 'SIGKILL')
      } catch (error) {
        expect(error.code).toBe('ESRCH')
      }
    }
    await Promise.all([killed, ...writers])

    await hostyard.serve()
    const names = (await hostyard.export()).match(/w\d+\.[ab](?=\.test)/g)
    const half = (end: string) =>
      names.filter((name) => name.endsWith(end)).map((name) => name.slice(0, -2))
    expect(half('b')).toEqual(half('a'))
    const stored = new Set(half('a'))
    expect(acknowledged.filter((name) => !stored.has(name))).toEqual([])
    const sqlite = new Sqlite(join(hostyard.dataDir, 'hostyard.db'), { readonly: true })
    expect(sqlite.pragma('integrity_check', { simple: true })).toBe('ok')
    expect(sqlite.prepare('SELECT count(*) FROM Revision').pluck().get()).toBe(stored.size + 2)
    sqlite.close()
  }
}, 1_200_000)
