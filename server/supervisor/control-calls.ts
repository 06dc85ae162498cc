import type { Handlers } from '../protocol/peer.ts'
import type { CallsFromControl } from '../protocol/supervision.ts'
import type { Generation, Workers } from './workers.ts'

/** What a control process may have done with the workers and the sites' sockets. */
export function siteCalls(
  workers: Workers,
  generation: Generation,
): Omit<Handlers<CallsFromControl>, 'openDashboard'> {
  return {
    async startWorkers({ body }) {
      await generation.start(body)
      return { pids: generation.pids() }
    },
    async listen({ sockets }) {
      const failures = await workers.sockets.listen(sockets)
      // A new socket queues connections only once some worker has listened on it.
      await generation.awaitWorker()
      return failures
    },
    ask: ({ body }) => workers.ask(body),
    log: ({ message }) => workers.log(message),
  }
}
