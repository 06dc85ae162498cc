import type { IncomingMessage, ServerResponse } from 'node:http'

/** With a `refusal`, the request couldn't be read, and gets that status whatever the config. */
export type RequestHandler = (
  incoming: IncomingMessage,
  response: ServerResponse,
  refusal?: number,
) => void
