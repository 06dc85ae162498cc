import { createHash } from 'node:crypto'
import { closeSync, constants, fstatSync, ftruncateSync, futimesSync } from 'node:fs'
import { openSync, readSync, writeSync, type Stats } from 'node:fs'
import type { HeaderList } from '../../directives/header-list.ts'
import type { Policy } from './policy.ts'

/** All that is known of a stored response, besides its body. */
export interface Metadata {
  /** Names this very body. */
  id: string
  url: string
  /** Shared by the variants of a URL, so that none outlives an invalidation. */
  generation: string
  /** A hash of what a request must share with the one that got this response. */
  selector: string
  status: number
  headers: HeaderList
  length: number
  policy: Policy
}

export interface Entry extends Metadata {
  path: string
  /** Null for one that is read from the file each time. */
  body: Buffer | null
  stats: Pick<Stats, 'ino' | 'size' | 'mtimeMs'>
}

/**
 * A file is the body, its metadata as JSON, and a footer of that JSON's length and a checksum. The
 * checksum also covers a body up to this size, so only a larger one need be synced to the disk.
 */
export const SMALL_BODY = 128 * 1024
const FOOTER = 4 + 20
const LONGEST_METADATA = 1024 * 1024
/** Changing it makes the files of other versions count as damaged. */
const FORMAT = 'hostyard 1'

function checksum(json: Buffer, body: Buffer | null): Buffer {
  const sum = createHash('sha1').update(FORMAT).update(json)
  return (body ? sum.update(body) : sum).digest()
}

function readAt(fd: number, position: number, length: number): Buffer {
  // A slice of Node's shared pool would keep the whole pool in memory.
  const bytes = Buffer.allocUnsafeSlow(length)
  if (readSync(fd, bytes, 0, length, position) < length) throw new Error('The file is cut short.')
  return bytes
}

export function writeAt(fd: number, position: number, bytes: Buffer): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(fd, bytes, done, bytes.length - done, position + done)
  }
}

/** A time finer than the file system's clock, so that every version of a file has its own. */
export const stamp = () => (Date.now() + Math.random()) / 1000

/** Ends a file after its body, and gives its size. A reader that meets it half done sees a miss. */
export function writeMetadata(fd: number, metadata: Metadata, body: Buffer | null): number {
  const json = Buffer.from(JSON.stringify(metadata))
  const length = Buffer.alloc(4)
  length.writeUInt32BE(json.length)
  const size = metadata.length + json.length + FOOTER
  writeAt(fd, metadata.length, Buffer.concat([json, length, checksum(json, body)]))
  ftruncateSync(fd, size)
  futimesSync(fd, stamp(), stamp())
  return size
}

function readEntry(fd: number, path: string): Entry | null {
  const { ino, size, mtimeMs } = fstatSync(fd)
  if (size < FOOTER) return null
  const footer = readAt(fd, size - FOOTER, FOOTER)
  const metadataLength = footer.readUInt32BE()
  const length = size - FOOTER - metadataLength
  if (length < 0 || metadataLength > LONGEST_METADATA) return null
  const json = readAt(fd, length, metadataLength)
  const body = length <= SMALL_BODY ? readAt(fd, 0, length) : null
  if (!checksum(json, body).equals(footer.subarray(4))) return null
  const metadata = JSON.parse(json.toString()) as Metadata
  return metadata.length === length
    ? { ...metadata, path, body, stats: { ino, size, mtimeMs } }
    : null
}

/** Null if the file is missing or damaged. The caller must close `fd`. */
function openEntry(path: string, writable = false): { fd: number; entry: Entry } | null {
  const { O_RDWR, O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = constants
  let fd: number | undefined
  try {
    fd = openSync(path, (writable ? O_RDWR : O_RDONLY) | O_NOFOLLOW | O_NONBLOCK)
    const entry = readEntry(fd, path)
    if (entry) return { fd, entry }
  } catch {
    // Whatever can't be read is fetched again.
  }
  if (fd !== undefined) closeSync(fd)
  return null
}

export function loadEntry(path: string): Entry | null {
  const opened = openEntry(path)
  if (opened) closeSync(opened.fd)
  return opened?.entry ?? null
}

/** Opens the file of this very entry, or gives null if it has been removed or replaced. */
export function reopen({ path, id }: Entry, writable = false): number | null {
  const opened = openEntry(path, writable)
  if (opened?.entry.id === id) return opened.fd
  if (opened) closeSync(opened.fd)
  return null
}
