import type { errors } from 'undici'
import { errorCode } from '../../model/error-code.ts'
import type { Failure } from '../transaction.ts'

/** No connection was made, so nothing of the request has left this server. */
export class UnreachedError extends Error {
  constructor(override readonly cause: Error) {
    super(cause.message)
  }
}

/** The address is one that this request may not be sent to. */
export class ForbiddenAddressError extends Error {}

const CAUSES: Record<string, [status: number, cause: string] | undefined> = {
  ECONNREFUSED: [503, 'it refused the connection'],
  EHOSTUNREACH: [503, 'there is no route to it'],
  ENETUNREACH: [503, 'there is no route to it'],
  EADDRNOTAVAIL: [503, 'this machine has no address or port to connect from'],
  EMFILE: [503, 'the server has no file descriptor left'],
  ETIMEDOUT: [503, "it didn't accept the connection in time"],
  EAGAIN: [503, 'it has too many connections waiting'],
  ENOENT: [503, "its socket doesn't exist"],
  EACCES: [503, 'the server has no permission to connect to it'],
  ENOTFOUND: [502, "its name doesn't resolve"],
  EAI_AGAIN: [502, "its name couldn't be looked up"],
  ERR_SSL_WRONG_VERSION_NUMBER: [502, "it doesn't speak TLS"],
  // Apache 2.4 reports a silent upstream as 502, not 504.
  UND_ERR_HEADERS_TIMEOUT: [502, "it didn't answer in time"],
  UND_ERR_BODY_TIMEOUT: [502, 'it fell silent'],
  UND_ERR_SOCKET: [502, 'it closed the connection early'],
  ECONNRESET: [502, 'it reset the connection'],
}

/** The status for an error, and its cause as a clause, such as "it refused the connection". */
export function explain(error: Error): [status: number, cause: string] {
  const root = error instanceof UnreachedError ? error.cause : error
  if (root instanceof ForbiddenAddressError) return [403, root.message]
  return CAUSES[errorCode(root)] ?? [502, root.message.trim()]
}

export function upstreamFailure(server: string, error: Error): Failure {
  const [status, cause] = explain(error)
  return { status, reason: `Can't proxy to ${server}: ${cause}.` }
}

export function isTimeout(error: Error): boolean {
  return /^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(errorCode(error))
}

/** Whether the upstream may have closed a pooled connection just as the request was sent on it. */
export function isStaleConnection(error: Error): boolean {
  const code = errorCode(error)
  if (code === 'UND_ERR_SOCKET') return Boolean((error as errors.SocketError).socket?.bytesRead)
  return code === 'ECONNRESET' || code === 'EPIPE'
}
