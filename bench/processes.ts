import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { isRefused } from '../test/support/raw-http.ts'

const SERVER_CORE = '0'
const CLIENT_CORE = '1'
const START_LIMIT_MS = 120_000

/** Keeps this process, and the wrk that it starts, off the servers' core. */
export function pinToClientCore(): void {
  execFileSync('taskset', ['--all-tasks', '-pc', CLIENT_CORE, String(process.pid)])
}

/** A command and its arguments, to run on the servers' core. */
export function onServerCore(command: string[]): [string, string[]] {
  return ['taskset', ['-c', SERVER_CORE, ...command]]
}

/** Starts a server on its core, and resolves once `port` accepts connections. */
export async function startServer(command: string[], port: number) {
  const child = spawn(...onServerCore(command), { stdio: ['ignore', 'ignore', 'inherit'] })
  const exited = once(child, 'exit')
  const stop = async () => {
    child.kill()
    await exited
  }
  const deadline = performance.now() + START_LIMIT_MS
  while (await isRefused({ port })) {
    if (child.exitCode !== null || performance.now() > deadline) {
      await stop()
      throw new Error(`Port ${port} wasn't opened by: ${command.join(' ')}`)
    }
    await sleep(10)
  }
  return { pid: child.pid ?? 0, stop }
}

export function childrenOf(pid: number): number[] {
  const list = execFileSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' })
  return list.trim().split('\n').map(Number)
}

export function residentMegabytes(pid: number): number {
  const kibibytes = /^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
  return (Number(kibibytes) * 1024) / 1e6
}
