import { ApiError, createClient } from '../../server/api/client.ts'
import type { Problem } from '../../server/model/problem.ts'

export { read } from '../../server/api/client.ts'

export const api = createClient('', {
  fetch: (input: RequestInfo | URL, init?: RequestInit) =>
    fetch(input, init).catch((error: unknown) => {
      throw error instanceof TypeError ? new Error("Can't reach Hostyard. Is it running?") : error
    }),
})

/** The API's refusal behind an error, if that is what it is. */
export function problemOf(error: unknown): Problem | undefined {
  return error instanceof ApiError ? error.problem : undefined
}

/** What the API found wrong with one field of the request. */
export function fieldError(error: unknown, field: string): string | undefined {
  return problemOf(error)?.errors?.find((fault) => fault.field === field)?.message
}
