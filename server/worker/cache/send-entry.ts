import { closeSync, createReadStream } from 'node:fs'
import { setHeader, type HeaderList } from '../../directives/header-list.ts'
import { errorCode } from '../../model/error-code.ts'
import { parseRanges } from '../../routing/byte-ranges.ts'
import { ClientSink } from '../proxy/client-sink.ts'
import type { Flow } from '../proxy/sink.ts'
import { clientCopy, rangeApplies } from './conditions.ts'
import { reopen, type Entry } from './entry-file.ts'
import { copyOf, type Lookup } from './lookup.ts'

/** The body is the stored bytes from `start` up to `end`. */
interface Answer {
  status: number
  start: number
  end: number
}

const AT_ONCE: Flow = { resume() {}, cancel() {} }

/** Applies the client's conditions and range, and changes `headers` to suit. */
function answerFor({ decided }: Lookup, { status, length }: Entry, headers: HeaderList): Answer {
  const { exchange } = decided
  const { requestHeaders } = decided.decision
  const copy = status < 300 ? clientCopy(requestHeaders, headers) : null
  if (copy?.tag) setHeader(headers, 'ETag', copy.tag)
  if (copy) return { status: 304, start: 0, end: 0 }
  const asked = status === 200 && exchange.method === 'GET' ? requestHeaders.range : undefined
  const ranges = asked && rangeApplies(requestHeaders, headers) ? parseRanges(asked, length) : null
  if (!ranges || ranges.length > 1) return { status, start: 0, end: length }
  const [range] = ranges
  const [start, end] = range ? [range.start, range.end + 1] : [0, 0]
  setHeader(headers, 'Content-Range', `bytes ${range ? `${start}-${end - 1}` : '*'}/${length}`)
  setHeader(headers, 'Content-Length', String(end - start))
  if (!range) setHeader(headers, 'Cache-Control', 'no-store')
  return { status: range ? 206 : 416, start, end }
}

/**
 * Answers from the cache, with the config applied as to an upstream's response. Returns false, with
 * nothing sent, if the body is no longer on the disk.
 */
export function sendEntry(lookup: Lookup, entry: Entry, more: HeaderList): boolean {
  const { delivery, decided, refuse } = lookup
  const headers = [...copyOf(entry.headers), ...more]
  setHeader(headers, 'Content-Length', String(entry.length))
  const { status, start, end } = answerFor(lookup, entry, headers)
  const sink = new ClientSink(delivery, decided, refuse)
  const empty = start === end || delivery.request.method === 'HEAD'
  if (entry.body || empty) {
    sink.start(status, headers, AT_ONCE)
    if (entry.body && !empty) sink.data(entry.body.subarray(start, end))
    sink.end()
    return true
  }

  const fd = reopen(entry)
  if (fd === null) return false
  let cancelled = false
  try {
    sink.start(status, headers, { resume: () => body.resume(), cancel: () => (cancelled = true) })
  } catch (error) {
    closeSync(fd)
    throw error
  }
  const body = createReadStream('', { fd, start, end: end - 1, highWaterMark: 256 * 1024 })
  const fail = (cause: string) =>
    sink.fail({ status: 500, reason: `Can't read ${entry.path}: ${cause}.` })
  body.on('error', (error) => fail(errorCode(error)))
  body.on('data', (chunk) => {
    delivery.worker.spent.count(chunk as Buffer)
    if (!sink.data(chunk as Buffer)) body.pause()
  })
  body.on('end', () => (body.bytesRead < end - start ? fail('it is cut short') : sink.end()))
  delivery.response.once('close', () => body.destroy())
  if (cancelled) body.destroy()
  return true
}
