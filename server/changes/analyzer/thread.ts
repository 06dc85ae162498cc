import { parentPort } from 'node:worker_threads'
import { surroundingsOf } from '../../analysis/surroundings.ts'
import type { ConfigChange, MainServer } from '../../model/config.ts'
import { createEnvironment } from '../../routing/environment.ts'
import type { EnvironmentData, MachineEnvironment } from '../../routing/environment.ts'
import { RoutingTable } from '../../routing/table.ts'
import { runJob, type JobName } from './jobs.ts'

// The analyzer's thread. It keeps a copy of the stored config, and is sent what differs before a job.

export type ToThread =
  | { change: ConfigChange }
  | { id: number; name: JobName; input: unknown; environment: EnvironmentData }

export type FromThread = { id: number } & ({ result: unknown } | { error: unknown })

/** Each fork of a fork makes a look-up longer. */
const MOST_FORKS = 8
const NO_MAIN: MainServer = { serverName: null, documentRoot: null, directives: [], comments: {} }

function serve(port: NonNullable<typeof parentPort>): void {
  let table = RoutingTable.from({ listeners: [], main: NO_MAIN, vhosts: [] })
  let forks = 0
  let running = 0
  let forked = false
  let machine: { key: string; environment: MachineEnvironment } | undefined

  /** Jobs take turns, so that a long one holds up no other, and each keeps the table it began with. */
  function update(change: ConfigChange): void {
    if (running === 0 || forked) return table.apply(change)
    table = table.fork(change)
    forked = true
    forks++
  }

  function environmentFor(data: EnvironmentData): MachineEnvironment {
    const key = JSON.stringify(data)
    if (machine?.key !== key) machine = { key, environment: createEnvironment(data) }
    return machine.environment
  }

  port.on('message', (message: ToThread) => {
    if ('change' in message) return update(message.change)
    const { id, name, input, environment } = message
    if (forks > MOST_FORKS) [table, forks] = [RoutingTable.from(table.config()), 0]
    forked = false
    running++
    const context = { table, around: surroundingsOf(environmentFor(environment)) }
    void Promise.resolve()
      .then(() => runJob(name, context, input))
      .then((result) => port.postMessage({ id, result } satisfies FromThread))
      .catch((error: unknown) => port.postMessage({ id, error } satisfies FromThread))
      .finally(() => running--)
  })
}

if (parentPort) serve(parentPort)
