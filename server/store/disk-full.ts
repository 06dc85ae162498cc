/** Each layer between here and the disk has its own words for it. */
const NO_ROOM = /\b(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR\w*)\b|disk is full|disk I\/O error/

export const DISK_FULL =
  'The disk is full, or takes no more writes. Nothing was changed. Free some space, and try again.'

export function isDiskFull(error: unknown): boolean {
  if (!(error instanceof Error)) return false
  const code = 'code' in error ? String(error.code) : ''
  // Prisma puts a code frame in front of the cause.
  const cause = error.message.trim().split('\n').at(-1)
  return NO_ROOM.test(`${code} ${cause}`) || isDiskFull(error.cause)
}
