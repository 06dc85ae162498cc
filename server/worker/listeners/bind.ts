import { once } from 'node:events'
import type { Server } from 'node:net'
import type { ListenAddress } from '../../model/address.ts'

const BACKLOG = 4096

/** Resolves when the server listens, and rejects with the system's error if it can't. */
export async function bind(server: Server, { ip, port }: ListenAddress): Promise<void> {
  // With no host, Node opens one socket for both families, or for IPv4 where there is no IPv6.
  server.listen({ port, backlog: BACKLOG, ...(ip === '*' ? {} : { host: ip }) })
  await once(server, 'listening')
}
