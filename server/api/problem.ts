import { STATUS_CODES } from 'node:http'
import { HTTPException } from 'hono/http-exception'
import type { ZodError } from 'zod'
import { InputError } from '../analysis/input.ts'
import { invalid, Refusal } from '../model/refusal.ts'
import type { InputFault, Problem } from '../model/problem.ts'
import { DISK_FULL, isDiskFull } from '../store/disk-full.ts'
import { DAMAGED, isDamaged } from '../store/store-error.ts'
import { ConfigError } from '../syntax/config-error.ts'

const STATUSES: Record<Problem['code'], number> = {
  unauthenticated: 401,
  'code-needed': 401,
  forbidden: 403,
  'not-found': 404,
  clash: 409,
  'pin-broken': 409,
  'listener-failed': 409,
  'last-admin': 409,
  'breaks-sites': 409,
  stale: 412,
  'too-large': 413,
  'unsupported-type': 415,
  invalid: 422,
  'too-many-attempts': 429,
  internal: 500,
  'database-damaged': 503,
  'disk-full': 507,
}

export function problemResponse(error: Error, headers = new Headers()): Response {
  const { code, message, details } = asRefusal(error)
  const status = STATUSES[code]
  const title = STATUS_CODES[status] ?? ''
  const problem: Problem = { type: 'about:blank', title, status, code, detail: message, ...details }
  headers.set('Content-Type', 'application/problem+json')
  if (status === 401) headers.set('WWW-Authenticate', 'Bearer')
  return new Response(JSON.stringify(problem), { status, headers })
}

export function refusalOfInput({ issues }: ZodError): Refusal {
  return invalid(
    issues.flatMap((issue): InputFault[] => {
      const field = (...rest: string[]) => [...issue.path.map(String), ...rest].join('.')
      if (issue.code !== 'unrecognized_keys') {
        return [{ field: field() || undefined, message: issue.message }]
      }
      return issue.keys.map((key) => ({ field: field(key), message: "This field can't be set." }))
    }),
  )
}

function asRefusal(error: Error): Refusal {
  if (error instanceof Refusal) return error
  if (error instanceof InputError) return invalid([{ field: error.field, message: error.message }])
  if (error instanceof ConfigError) {
    const { line, file, reason } = error
    return invalid([{ line: line ?? undefined, file: file ?? undefined, message: reason }])
  }
  if (error instanceof HTTPException && error.status === 415) {
    return new Refusal('unsupported-type', 'Send JSON, with Content-Type: application/json.')
  }
  if (error instanceof HTTPException && error.status === 400) {
    return invalid([{ message: 'The body is not valid JSON.' }])
  }
  // Parsing a tree of directives recurses, and so ends this way before its depth can be checked.
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return invalid([{ message: 'The input nests too deeply.' }])
  }
  if (isDiskFull(error)) return new Refusal('disk-full', DISK_FULL)
  if (isDamaged(error)) return new Refusal('database-damaged', DAMAGED)
  console.error(error)
  // Prisma puts a code frame in front of the cause.
  return new Refusal('internal', `Hostyard failed: ${error.message.trim().split('\n').at(-1)}`)
}
