import { opendir } from 'node:fs/promises'
import type { Writable } from 'node:stream'
import { toBytes } from '../../directives/bytes.ts'
import type { Environment } from '../../directives/environment.ts'
import { Pending } from '../../directives/errors.ts'
import type { Exchange } from '../../directives/exchange.ts'
import { listingFrame, listingRow } from '../../directives/listing.ts'
import type { Decided } from '../../routing/decision.ts'
import type { WorkerContext } from '../context.ts'
import { cutShort, writeHead, type Delivery, type DecisionOf } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { merged } from '../scheduling.ts'
import { bodyStream, compressed, SMALL_BODY } from './compress.ts'
import { troubleFor } from './open-file.ts'

/** How many names are read and sorted in one step. */
const BATCH = 1024
const CHUNK = 32 * 1024

/** Sends a body that the engine wrote. */
export function sendText(
  { request, response }: Delivery,
  { status, headers, body, compress }: DecisionOf<'redirect' | 'page' | 'refuse'>,
): void {
  writeHead(response, status, headers)
  if (request.method === 'HEAD') return void response.end()
  // Given a string, Node would encode the headers as UTF-8 along with it.
  const bytes = Buffer.from(body)
  if (bytes.length <= SMALL_BODY) response.end(compressed(bytes, compress))
  else bodyStream(response, compress).end(bytes)
}

/** In the order of their bytes, as Apache lists them. */
async function namesIn(folder: string, { worker, response }: Delivery): Promise<Iterable<string>> {
  const batches: string[][] = []
  let batch: string[] = []
  await worker.slices.next()
  for await (const { name } of await opendir(folder, { bufferSize: BATCH })) {
    if (batch.push(toBytes(name)) < BATCH) continue
    batches.push(batch.sort())
    batch = []
    await worker.slices.next()
    if (response.destroyed) break
  }
  return merged([...batches, batch.sort()], (a, b) => a < b)
}

/** It keeps a folder's entries out of the worker's view of the disk, where they'd evict other sites'. */
function apartFor(folder: string, worker: WorkerContext): Environment {
  const { files } = worker.environment
  const fresh = worker.freshEnvironment().files
  const viewOf = (path: string) => (path.startsWith(`${folder}/`) ? fresh : files)
  const stat = (path: string) => viewOf(path).stat(path)
  const readable = (path: string) => viewOf(path).readable(path)
  return { ...worker.environment, files: { ...files, stat, readable } }
}

/** Each entry has the allowance for slow patterns that a request has. */
function rowFor(exchange: Exchange, name: string): string | Promise<string> {
  const { visit } = exchange
  visit.mayWait = true
  visit.matchSteps = 0
  try {
    const row = listingRow(exchange, name)
    visit.slowMatches = null
    return row
  } catch (error) {
    if (!(error instanceof Pending)) throw error
    return error.ready.then(() => rowFor(exchange, name))
  } finally {
    visit.mayWait = false
  }
}

function drained(body: Writable): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      body.off('drain', done).off('close', done)
      resolve()
    }
    body.on('drain', done).on('close', done)
  })
}

async function writePage(
  { worker, response }: Delivery,
  { exchange, decision: { path, compress } }: Decided<'listing'>,
  names: Iterable<string>,
): Promise<void> {
  const body = bodyStream(response, compress)
  const [before, after] = listingFrame(exchange)
  let [text, count] = [before, 0]
  for (const name of names) {
    if (worker.slices.isUsedUp) await worker.slices.next()
    if (response.destroyed) return
    if (count++ % BATCH === 0) exchange.visit.environment = apartFor(path, worker)
    const row = rowFor(exchange, name)
    text += typeof row === 'string' ? row : await row
    if (text.length < CHUNK || response.destroyed) continue
    // Given a string, Node would encode the headers as UTF-8 along with it.
    if (!body.write(Buffer.from(text))) await drained(body)
    text = ''
  }
  body.end(Buffer.from(text + after))
}

/**
 * Sends a folder's listing in slices of time, and no faster than the client reads. It never rejects,
 * and calls `fail` while an error page can still be sent.
 */
export async function sendListing(
  delivery: Delivery,
  decided: Decided<'listing'>,
  fail: (failure: Failure) => void,
): Promise<void> {
  const { request, response } = delivery
  const { status, headers, path } = decided.decision
  try {
    const names = request.method === 'HEAD' ? null : await namesIn(path, delivery)
    if (response.destroyed) return
    writeHead(response, status, headers)
    if (names) await writePage(delivery, decided, names)
    else response.end()
  } catch (error) {
    if (response.headersSent) return cutShort(delivery, `Can't list ${path}: ${String(error)}`)
    const trouble = troubleFor(path, error)
    fail(trouble === 'changed' ? { status: 404, reason: `${path} is gone.` } : trouble)
  }
}
