import { readFileSync } from 'node:fs'
import type { RequestListener, ServerOptions } from 'node:http'
import { createServer, type Server } from 'node:https'
import type { Socket } from 'node:net'
import { createSecureContext } from 'node:tls'
import { diskFiles } from '../routing/disk-files.ts'

const FIRST_BYTE_MS = 10_000
const TLS_HANDSHAKE = 0x16
const NOT_TLS = [
  'HTTP/1.1 400 Bad Request',
  'Content-Type: text/plain',
  'Connection: close',
  '',
  'The dashboard is served over HTTPS. Start its address with https://.\n',
].join('\r\n')

export interface PairFiles {
  certificateFile: string
  keyFile: string
}

function read({ certificateFile, keyFile }: PairFiles) {
  const pair = { cert: readFileSync(certificateFile), key: readFileSync(keyFile) }
  // A server that is given a broken pair drops some of its good one before it throws.
  createSecureContext(pair)
  return pair
}

/** An HTTPS server that takes up new files with the next connection, and keeps the last good pair. */
export function secureServer(
  pair: PairFiles,
  options: ServerOptions,
  listener: RequestListener,
): Server {
  const files = diskFiles({ hidden: [] })
  const version = () => JSON.stringify([files.stat(pair.certificateFile), files.stat(pair.keyFile)])
  let seen = version()
  const server = createServer({ ...options, ...read(pair) }, listener)
  function followFiles() {
    const before = seen
    seen = version()
    try {
      if (seen !== before) server.setSecureContext(read(pair))
    } catch (error) {
      console.error(`The dashboard keeps its old certificate: ${(error as Error).message}`)
    }
  }
  // Once TLS has read from a socket, nothing else can be said on it.
  const handshakes = server.listeners('connection')
  return server.removeAllListeners('connection').on('connection', (socket: Socket) => {
    const drop = () => socket.destroy()
    socket.on('error', drop).setTimeout(FIRST_BYTE_MS, drop).unref()
    socket.once('data', (bytes: Buffer) => {
      if (bytes[0] !== TLS_HANDSHAKE) return void socket.end(NOT_TLS)
      socket.pause().setTimeout(0, drop).ref().unshift(bytes)
      followFiles()
      for (const handshake of handshakes) handshake.call(server, socket)
    })
  })
}
