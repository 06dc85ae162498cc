import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo, Server as NetServer } from 'node:net'

/** Listens on a free port of 127.0.0.1, and gives that port. */
export async function listenLocally(server: NetServer, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return (server.address() as AddressInfo).port
}

export interface TestUpstream {
  server: Server
  port: number
  url: string
  stop(): void
}

export async function startUpstream(listener: RequestListener, at = 0): Promise<TestUpstream> {
  const server = createServer(listener)
  const port = await listenLocally(server, at)
  const stop = () => server.close().closeAllConnections()
  return { server, port, url: `http://127.0.0.1:${port}`, stop }
}
