import { writeHead, type DecisionOf, type Delivery } from '../delivery.ts'
import { bodyStream, compressed, SMALL_BODY } from './compress.ts'

/** Sends a body that the engine wrote. */
export function sendText(
  { request, response }: Delivery,
  { status, headers, body, compress }: DecisionOf<'redirect' | 'page' | 'refuse'>,
): void {
  writeHead(response, status, headers)
  if (request.method === 'HEAD') return void response.end()
  // Given a string, Node would encode the headers as UTF-8 along with it.
  const bytes = Buffer.from(body)
  if (bytes.length <= SMALL_BODY) response.end(compressed(bytes, compress))
  else bodyStream(response, compress).end(bytes)
}
