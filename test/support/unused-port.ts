import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:net'

const listens = (server: Server) => once(server, 'listening').then(Boolean, () => false)

/**
 * Keeps other test processes off a port until this one ends, even while nothing listens on it. The
 * claim is a socket in Linux's abstract namespace, which leaves no file behind.
 */
const claim = (port: number) =>
  listens(createServer().listen(`\0hostyard-test-port-${port}`).unref())

/** A free port below the range that the system gives to clients, so that it stays free. */
export async function unusedPort(): Promise<number> {
  for (let attempt = 0; attempt < 50; attempt++) {
    const port = randomInt(20_000, 32_000)
    if (!(await claim(port))) continue
    const server = createServer().listen(port)
    if (!(await listens(server))) continue
    await once(server.close(), 'close')
    return port
  }
  throw new Error('Found no free port between 20000 and 32000.')
}
