import { closeSync, constants, fstatSync, openSync, type Stats } from 'node:fs'
import type { FileInfo } from '../../directives/files.ts'
import { errorCode } from '../../model/error-code.ts'
import type { Failure } from '../transaction.ts'

export interface OpenFile {
  fd: number
  stats: Stats
}

/** `changed` means that the file at the path is no longer the one that the engine saw. */
export type FileTrouble = 'changed' | Failure

export function isTrouble(result: object | FileTrouble): result is FileTrouble {
  return result === 'changed' || 'reason' in result
}

/** Opens the very file that `info` describes. The caller must close it. */
export function openFile(path: string, info: FileInfo): OpenFile | FileTrouble {
  let fd: number | undefined
  try {
    // A FIFO put in the file's place would block an ordinary open, and the worker with it.
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    const stats = fstatSync(fd)
    if (isSameFile(stats, info)) return { fd, stats }
    closeSync(fd)
    return 'changed'
  } catch (error) {
    if (fd !== undefined) closeSync(fd)
    return troubleFor(path, error)
  }
}

function isSameFile(stats: Stats, info: FileInfo): boolean {
  const sameTime = Math.abs(stats.mtimeMs * 1000 - info.modified) < 2
  return stats.isFile() && stats.ino === info.inode && stats.size === info.size && sameTime
}

export function troubleFor(path: string, error: unknown): FileTrouble {
  const code = errorCode(error)
  if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ELOOP') return 'changed'
  if (code === 'EACCES' || code === 'EPERM') {
    return { status: 403, reason: `File permissions deny the server access to ${path}.` }
  }
  if (code === 'EMFILE' || code === 'ENFILE') {
    return { status: 503, reason: `Can't open ${path}: the server has no file descriptor left.` }
  }
  return { status: 500, reason: `Can't read ${path}: ${code}.` }
}
