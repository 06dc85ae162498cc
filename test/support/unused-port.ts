import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'

const given = new Set<number>()

/** A free port below the range that the system gives to clients, so that it stays free. */
export async function unusedPort(): Promise<number> {
  for (let attempt = 0; attempt < 50; attempt++) {
    const port = randomInt(20_000, 32_000)
    if (given.has(port)) continue
    const server = createServer().listen(port)
    const free = await once(server, 'listening').then(Boolean, () => false)
    if (!free) continue
    await once(server.close(), 'close')
    given.add(port)
    return port
  }
  throw new Error('Found no free port between 20000 and 32000.')
}
