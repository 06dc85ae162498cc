import { errorCode } from '../../model/error-code.ts'
import type { LogTrouble } from '../../protocol/traffic.ts'

export const FILE_MODE = 0o640

export type OnTrouble = (trouble: LogTrouble) => void

export const TOO_SLOW = 'the disk is too slow'

const CAUSES: Record<string, string | undefined> = {
  ENOENT: "its folder doesn't exist",
  ENOTDIR: "its folder doesn't exist",
  EACCES: "Hostyard's user lacks the permission",
  EISDIR: 'it is a folder',
  ELOOP: 'it is a symlink that leads to no file',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk is full',
  EROFS: 'the file system is read-only',
  EMFILE: 'no file descriptor is free',
  ENXIO: "it isn't a regular file",
}

export function describeWriteError(error: unknown): string {
  const code = errorCode(error)
  return CAUSES[code] ?? code
}
