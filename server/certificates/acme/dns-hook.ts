import { spawn } from 'node:child_process'
import { AcmeProblem } from './problem.ts'

/** It may wait for a record to reach every name server. */
const ADD_LIMIT_MS = 10 * 60_000
const REMOVE_LIMIT_MS = 60_000
const KEPT_OUTPUT = 500

/** Runs `HOOK add|remove RECORD VALUE`, with no shell, and resolves when it exits with 0. */
export function runDnsHook(
  hook: string,
  action: 'add' | 'remove',
  record: string,
  value: string,
  signal?: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (detail: string) => reject(new AcmeProblem('hook', `${hook} ${detail}`))
    const child = spawn(hook, [action, record, value], {
      stdio: ['ignore', 'ignore', 'pipe'],
      timeout: action === 'add' ? ADD_LIMIT_MS : REMOVE_LIMIT_MS,
      killSignal: 'SIGKILL',
      signal,
    })
    let output = ''
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      output = (output + text).slice(-KEPT_OUTPUT)
    })
    child.on('error', (error) => fail(`can't be run: ${error.message}`))
    // A process that the hook leaves behind may hold its output open.
    child.on('exit', () => setTimeout(() => child.stderr.destroy(), 1000).unref())
    child.on('close', (status) => {
      if (status === 0) return resolve()
      const end = status === null ? "didn't finish in time" : `exited with ${status}`
      fail(output.trim() ? `${end}: ${output}` : `${end}.`)
    })
  })
}
