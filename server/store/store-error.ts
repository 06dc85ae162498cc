/** The data directory can't be used. The message says why, and what to do. */
export class StoreError extends Error {}

const CORRUPT = /\bSQLITE_(CORRUPT|NOTADB)|disk image is malformed|file is not a database/

export const DAMAGED =
  'The database is damaged. Run "hostyard doctor", which says where, and which backup to restore.'

export function isDamaged(error: unknown): boolean {
  if (!(error instanceof Error)) return false
  const code = 'code' in error ? String(error.code) : ''
  // Prisma puts a code frame in front of the cause.
  const cause = error.message.trim().split('\n').at(-1)
  return CORRUPT.test(`${code} ${cause}`) || isDamaged(error.cause)
}
