import { ServerResponse, type IncomingMessage } from 'node:http'

/** A response to a request that Node made none for. The connection ends with it. */
export function lastResponse(incoming: IncomingMessage): ServerResponse {
  const { socket } = incoming
  const response = new ServerResponse(incoming)
  response.shouldKeepAlive = false
  response.assignSocket(socket)
  socket.on('drain', () => response.emit('drain'))
  response.on('finish', () => socket.destroySoon())
  return response
}
