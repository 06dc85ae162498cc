import { closeSync, constants, fstatSync, lstatSync, openSync } from 'node:fs'
import { mkdirSync, realpathSync, writeSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { STREAMS } from '../../directives/logs/log-path.ts'
import { errorCode } from '../../model/error-code.ts'
import { describeWriteError, FILE_MODE, TOO_SLOW } from './trouble.ts'

export type Batch = [path: string, lines: string][]

const { O_WRONLY, O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK } = constants
const MOST_WAITS = 100
const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)

/** Where a path leads through every symlink, whether or not the file exists yet. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return join(realpathSync.native(dirname(path)), basename(path))
  }
}

function writeAll(fd: number, lines: string): string | null {
  const bytes = Buffer.from(lines, 'latin1')
  for (let at = 0, waits = 0; at < bytes.length;) {
    try {
      at += writeSync(fd, bytes, at)
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error
      if (++waits > MOST_WAITS) return TOO_SLOW
      pause()
    }
  }
  return null
}

function append(path: string, lines: string, dataDir: string): string | null {
  const stream = STREAMS.get(path)
  if (stream !== undefined) return writeAll(stream, lines)
  if (dirname(path) === `${dataDir}/logs`) mkdirSync(dirname(path), { recursive: true })
  const real = realPath(path)
  if (real.startsWith(`${dataDir}/`) && !real.startsWith(`${dataDir}/logs/`)) {
    return 'it lies in the data directory, where only logs/ may hold logs'
  }
  // Merely opening a device can have an effect.
  const irregular = lstatSync(real, { throwIfNoEntry: false })?.isFile() === false
  if (irregular || /^\/(proc|sys)\//.test(real)) return "it isn't a regular file"
  const fd = openSync(real, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK, FILE_MODE)
  try {
    // Its other name could be the database's.
    return fstatSync(fd).nlink > 1 ? 'it has a second hard link' : writeAll(fd, lines)
  } finally {
    closeSync(fd)
  }
}

/** Appends to files that the config names, with one open at a time. Gives why each failed, or null. */
export function appendNamed(batch: Batch, dataDir: string): (string | null)[] {
  let realDataDir: string | undefined
  return batch.map(([path, lines]) => {
    try {
      return append(path, lines, (realDataDir ??= realpathSync.native(dataDir)))
    } catch (error) {
      return describeWriteError(error)
    }
  })
}
