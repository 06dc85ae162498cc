import { execFile, execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { isRefused } from '../test/support/raw-http.ts'

export const SERVER_CORE = '0'
export const LOAD_CORE = '1'
const START_LIMIT_MS = 180_000
const STOP_LIMIT_MS = 10_000

const running = new Set<ChildProcess>()
process.on('exit', () => running.forEach((child) => child.kill()))

/** Keeps this process, and the load and upstreams that it starts, off the servers' core. */
export function pinToLoadCore(): void {
  execFileSync('taskset', ['--all-tasks', '-pc', LOAD_CORE, String(process.pid)])
}

/** Runs a command to its end, and gives what it printed. */
export async function runOn(core: string, command: string[], seconds: number): Promise<string> {
  const options = { maxBuffer: 2 ** 28, timeout: seconds * 1000, killSignal: 'SIGKILL' } as const
  return (await promisify(execFile)('taskset', ['-c', core, ...command], options)).stdout
}

/** Starts a server, and resolves once `port` accepts connections. */
export async function startOn(core: string, command: string[], port: number) {
  // Apache signals its whole process group when it stops, so each server has one of its own.
  const child = spawn('taskset', ['-c', core, ...command], {
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: true,
  })
  const { pid } = child
  if (pid === undefined) throw new Error("taskset couldn't be started.")
  let said = ''
  child.stderr.on('data', (chunk: Buffer) => (said = (said + chunk.toString()).slice(-500)))
  running.add(child)
  const exited = new Promise((resolve) => child.on('exit', () => resolve(running.delete(child))))
  const stop = async () => {
    child.kill()
    const timer = setTimeout(() => process.kill(-pid, 'SIGKILL'), STOP_LIMIT_MS)
    await exited
    clearTimeout(timer)
  }
  const deadline = performance.now() + START_LIMIT_MS
  while (await isRefused({ port })) {
    if (!running.has(child) || performance.now() > deadline) {
      await stop()
      throw new Error(`Port ${port} wasn't opened by ${command.join(' ')}\n${said}`)
    }
    await sleep(5)
  }
  return { pid, stop }
}

export function childrenOf(pid: number): number[] {
  const { stdout } = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' })
  return stdout.split('\n').filter(Boolean).map(Number)
}

function sumOver(pids: number[], measure: (folder: string) => number): number {
  return pids.reduce((sum, pid) => sum + measure(`/proc/${pid}`), 0)
}

export const residentMegabytes = (pids: number[]) =>
  sumOver(pids, (folder) => {
    const kibibytes = /^VmRSS:\s*(\d+)/m.exec(readFileSync(`${folder}/status`, 'utf8'))?.[1]
    return (Number(kibibytes ?? 0) * 1024) / 1e6
  })

export const openDescriptors = (pids: number[]) =>
  sumOver(pids, (folder) => readdirSync(`${folder}/fd`).length)

/** User and system time, which the kernel gives in hundredths of a second. */
export const processorMicroseconds = (pids: number[]) =>
  sumOver(pids, (folder) => {
    const fields = readFileSync(`${folder}/stat`, 'utf8').replace(/.*\) /, '').split(' ')
    return (Number(fields[11]) + Number(fields[12])) * 10_000
  })
