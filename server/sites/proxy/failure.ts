import type { errors } from 'undici'
import { errorCode } from '../error-code.ts'
import type { Failure } from '../delivery.ts'
import { AdminPortError } from './admin-guard.ts'

const CAUSES: Record<string, [status: number, cause: string] | undefined> = {
  ECONNREFUSED: [503, 'it refused the connection'],
  EHOSTUNREACH: [503, 'there is no route to it'],
  ENETUNREACH: [503, 'there is no route to it'],
  EADDRNOTAVAIL: [503, 'this machine has no address or port to connect from'],
  EMFILE: [503, 'the server has no file descriptor left'],
  ETIMEDOUT: [503, "it didn't accept the connection in time"],
  UND_ERR_CONNECT_TIMEOUT: [503, "it didn't accept the connection in time"],
  ENOTFOUND: [502, "its name doesn't resolve"],
  EAI_AGAIN: [502, "its name couldn't be looked up"],
  // Apache 2.4 reports a silent upstream as 502, not 504.
  UND_ERR_HEADERS_TIMEOUT: [502, "it didn't answer in time"],
  UND_ERR_BODY_TIMEOUT: [502, 'it fell silent'],
  UND_ERR_SOCKET: [502, 'it closed the connection early'],
  ECONNRESET: [502, 'it reset the connection'],
}

export function upstreamFailure(origin: string, error: Error): Failure {
  const fallback = [error instanceof AdminPortError ? 403 : 502, error.message] as const
  const [status, cause] = CAUSES[errorCode(error)] ?? fallback
  return { status, reason: `Can't proxy to ${origin.replace(/\/\/.*@/, '//')}: ${cause}.` }
}

/** Whether the upstream may have closed a pooled connection just as the request was sent on it. */
export function isStaleConnection(error: Error): boolean {
  const code = errorCode(error)
  if (code === 'UND_ERR_SOCKET') return Boolean((error as errors.SocketError).socket?.bytesRead)
  return code === 'ECONNRESET' || code === 'EPIPE'
}
