import { streamSSE } from 'hono/streaming'
import { canonicalListener } from '../../changes/edits.ts'
import { notFound } from '../../model/refusal.ts'
import { listenerStatuses, statusOf } from '../../deployment/status.ts'
import { writeEdits } from '../../changes/write.ts'
import { directiveCatalog } from '../../directives/catalog.ts'
import type { ChangeEvent } from '../../model/status.ts'
import type { Handlers } from '../handler.ts'
import type { serverRoutes } from '../routes/server.ts'
import { etag, writeOptions } from '../write-options.ts'

/** Keeps a proxy in between from closing a quiet stream. */
const HEARTBEAT_MS = 25_000

export const serverHandlers: Handlers<typeof serverRoutes> = {
  getStatus: (c) =>
    c.json({ ...statusOf(c.var.deployment, c.var.surroundings()), dataDir: c.var.dataDir }, 200),

  getEvents: (c) =>
    streamSSE(c, async (stream) => {
      const { stored, announcer } = c.var
      const { events } = announcer
      const send = (event: ChangeEvent) => void stream.writeSSE({ data: JSON.stringify(event) })
      const heartbeat = setInterval(() => void stream.write(':\n\n'), HEARTBEAT_MS)
      events.on('change', send)
      send({ topic: 'status', revision: stored.revision })
      await new Promise<void>((resolve) => stream.onAbort(resolve))
      events.off('change', send)
      clearInterval(heartbeat)
    }),

  getMain(c) {
    const { table, mainRevision } = c.var.stored
    return c.json({ ...table.main, revision: mainRevision }, 200, etag(mainRevision))
  },

  async updateMain(c) {
    const options = writeOptions(c, c.req.valid('query'), () => c.var.stored.mainRevision)
    const patch = c.req.valid('json')
    return c.json(await writeEdits(c.var.changes, options, [{ kind: 'main', patch }]), 200)
  },

  listListeners: (c) => c.json({ items: listenerStatuses(c.var.deployment) }, 200),

  async addListener(c) {
    const options = writeOptions(c, c.req.valid('query'))
    const edit = { kind: 'add-listener', listener: c.req.valid('json') } as const
    return c.json(await writeEdits(c.var.changes, options, [edit]), 200)
  },

  async removeListener(c) {
    const address = canonicalListener(c.req.valid('param').address)
    if (!c.var.stored.table.listeners.some((listener) => listener.address === address)) {
      throw notFound(`listener on ${address}`)
    }
    const options = writeOptions(c, c.req.valid('query'))
    return c.json(
      await writeEdits(c.var.changes, options, [{ kind: 'remove-listener', address }]),
      200,
    )
  },

  listDirectives: (c) => c.json({ items: directiveCatalog }, 200),
}
