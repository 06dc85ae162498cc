import { readdirSync, readFileSync } from 'node:fs'

function read(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8')
  } catch {
    return ''
  }
}

/** A process that has ended and waits to be reaped doesn't count. */
export function isRunning(pid: number): boolean {
  return /^State:\t[^ZX]/m.test(read(pid, 'status'))
}

/** The supervisor's children of one kind, found by their titles. */
export function childrenOf(supervisor: number | undefined, role: 'control' | 'worker'): number[] {
  const isOne = (pid: string) =>
    read(pid, 'status').includes(`\nPPid:\t${supervisor}\n`) &&
    read(pid, 'cmdline').startsWith(`hostyard ${role}`)
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && isOne(name))
    .map(Number)
}
