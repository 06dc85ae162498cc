const CAUSES: Record<number, string | undefined> = {
  408: "it didn't arrive in time",
  414: 'its request line is too long',
  431: 'its headers are too large',
  501: 'its method is unknown',
}

/** Whether a log entry stands for a request that couldn't be read. */
export function isUnread({ method, target }: { method: string; target: string }): boolean {
  return method === '-' && target === ''
}

export function whyUnread(status: number): string {
  const cause = CAUSES[status] ?? 'it is not valid HTTP, or a header is too large'
  return `Refused before it could be read: ${cause}.`
}
