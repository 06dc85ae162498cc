/** The `code` of a system or library error, such as `ENOENT`, or else its text. */
export function errorCode(error: unknown): string {
  const coded = error instanceof Error && 'code' in error && typeof error.code === 'string'
  return coded ? String(error.code) : String(error)
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
