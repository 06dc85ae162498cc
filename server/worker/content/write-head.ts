import type { ServerResponse } from 'node:http'
import type { HeaderList } from '../../routing/decision.ts'

/** Throws, with nothing sent, if a header holds a character that HTTP doesn't allow. */
export function writeHead(response: ServerResponse, status: number, headers: Readonly<HeaderList>) {
  // Node only reads the list, though its type doesn't say so.
  response.writeHead(status, headers as HeaderList)
}
