import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { Worker } from 'node:worker_threads'
import type Driver from 'better-sqlite3'
import { StoreError } from './store-error.ts'

// The one place that loads SQLite. Two copies of it in a process would undo each other's file locks.

const require = createRequire(import.meta.url)

/** How long to wait for another process's write. */
export const BUSY_TIMEOUT_MS = 30_000

function whyUnloadable(driver: string): Error | null {
  try {
    new (require(driver) as typeof Driver)(':memory:').close()
    return null
  } catch (error) {
    return error as Error
  }
}

/**
 * better-sqlite3 13 carries its binaries, and so needs no install script or compiler, but it crashes
 * Node.js 20. Version 12 has to fetch or compile one.
 */
function chooseDriver(): string {
  const prebuilt = 'better-sqlite3-prebuilt'
  const fits = parseInt(process.versions.node) >= 22 && !whyUnloadable(prebuilt)
  return require.resolve(fits ? prebuilt : 'better-sqlite3')
}

export const DRIVER_PATH = chooseDriver()

export const Sqlite = require(DRIVER_PATH) as typeof Driver
export type Sqlite = Driver.Database

/** Call it before making any file, so that a broken install leaves none behind. */
export function requireSqlite(): void {
  const error = whyUnloadable(DRIVER_PATH)
  if (!error) return
  const cause = error.message.includes('Could not locate the bindings file')
    ? "is missing, as happens when npm doesn't run install scripts"
    : `doesn't load in Node.js ${process.versions.node} (${error.message.replaceAll('\n', ' ')})`
  const folder = dirname(require.resolve('better-sqlite3/package.json'))
  throw new StoreError(
    `SQLite's binary ${cause}. Either install Hostyard again under Node.js 22 or later, which needs ` +
      'no script, or run this, which may need g++, make, python3 and a few minutes:\n' +
      `  npm run install --prefix '${folder}'`,
  )
}

/** What a thread asks of a database: each statement's text, then its values. */
type Query = [text: string, ...values: string[]]

const THREAD = `
  const { parentPort, workerData: { driver, file, timeout, queries } } = require('node:worker_threads')
  let sqlite
  try {
    sqlite = new (require(driver))(file, { fileMustExist: true, timeout })
    const results = queries.flatMap(([text, ...values]) => {
      const statement = sqlite.prepare(text)
      return statement.reader ? statement.pluck().all(values) : (statement.run(values), [])
    })
    parentPort.postMessage({ results })
  } catch ({ message, code }) {
    parentPort.postMessage({ failure: { message, code } })
  } finally {
    sqlite?.close()
  }`

/** Each thread loads it anew. */
const DRIVER_GONE = `SQLite's driver, ${DRIVER_PATH}, is gone. Install Hostyard again, and run "hostyard restart"`

type Answer = { results: string[] } | { failure: { message: string; code: string } }

/** For statements that read a whole database, and would hold up the event loop. Gives first columns. */
export function queryInThread(file: string, queries: Query[]): Promise<string[]> {
  const workerData = { driver: DRIVER_PATH, file, timeout: BUSY_TIMEOUT_MS, queries }
  return new Promise((resolve, reject) => {
    const thread = new Worker(THREAD, { eval: true, execArgv: [], workerData })
    thread.once('error', reject).once('message', (answer: Answer) => {
      thread.once('exit', () => {
        if ('results' in answer) resolve(answer.results)
        else if (!existsSync(DRIVER_PATH)) reject(new StoreError(DRIVER_GONE))
        else reject(Object.assign(new Error(), answer.failure))
      })
    })
  })
}
