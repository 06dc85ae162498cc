// The FastCGI wire format, version 1, for one request on each connection.

const BEGIN_REQUEST = 1
export const END_REQUEST = 3
const PARAMS = 4
export const STDIN = 5
export const STDOUT = 6
export const STDERR = 7

const VERSION = 1
const REQUEST_ID = 1
const RESPONDER = 1
const HEADER_SIZE = 8
/** The most that a record can hold, rounded down so that PHP-FPM finds room for its padding. */
const MOST_CONTENT = 0xfff8
const NOTHING = Buffer.alloc(0)

interface FastCgiRecord {
  type: number
  content: Buffer
}

/** With no content, it ends the stream of its type. */
export function record(type: number, content: Buffer = NOTHING): Buffer {
  const { length } = content
  const header = Buffer.from([VERSION, type, 0, REQUEST_ID, length >> 8, length & 0xff, 0, 0])
  return Buffer.concat([header, content])
}

export function streamRecords(type: number, bytes: Buffer): Buffer[] {
  const records: Buffer[] = []
  for (let at = 0; at < bytes.length; at += MOST_CONTENT) {
    records.push(record(type, bytes.subarray(at, at + MOST_CONTENT)))
  }
  return records
}

function lengthOf({ length }: string): string {
  if (length < 0x80) return String.fromCharCode(length)
  const bytes = [0x80 | (length >> 24), length >> 16, length >> 8, length]
  return String.fromCharCode(...bytes.map((byte) => byte & 0xff))
}

/** All of a request but its body. Names and values are strings of bytes. */
export function requestHead(variables: ReadonlyMap<string, string>): Buffer {
  // PHP-FPM reads each record by itself, so a pair that fits in one never spans two.
  const batches: string[] = []
  let batch = ''
  for (const [name, value] of variables) {
    const pair = lengthOf(name) + lengthOf(value) + name + value
    if (batch.length + pair.length > MOST_CONTENT) {
      batches.push(batch)
      batch = ''
    }
    batch += pair
  }
  return Buffer.concat([
    record(BEGIN_REQUEST, Buffer.from([0, RESPONDER, 0, 0, 0, 0, 0, 0])),
    ...[...batches, batch].flatMap((pairs) => streamRecords(PARAMS, Buffer.from(pairs, 'latin1'))),
    record(PARAMS),
  ])
}

/** Finds the records in bytes that arrive in any pieces. */
export class RecordReader {
  private pending: Buffer = NOTHING

  /** Throws at bytes that aren't FastCGI. */
  read(chunk: Buffer): FastCgiRecord[] {
    let bytes = this.pending.length === 0 ? chunk : Buffer.concat([this.pending, chunk])
    const records: FastCgiRecord[] = []
    while (bytes.length >= HEADER_SIZE) {
      if (bytes[0] !== VERSION) throw new Error("it doesn't speak FastCGI")
      const end = HEADER_SIZE + bytes.readUInt16BE(4)
      const next = end + bytes.readUInt8(6)
      if (bytes.length < next) break
      if (bytes.readUInt16BE(2) === REQUEST_ID) {
        records.push({ type: bytes.readUInt8(1), content: bytes.subarray(HEADER_SIZE, end) })
      }
      bytes = bytes.subarray(next)
    }
    this.pending = bytes
    return records
  }
}
