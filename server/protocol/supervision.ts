// All that the supervisor says to its children, and they to it. After `hostyard restart` it is older
// than they are, so a later version may add an optional field here and change nothing else, unless
// it raises SUPERVISION_VERSION. What a `body` holds is between the control process and the workers.

import type { ListenAddress } from '../model/address.ts'
import type { SocketHandle } from './peer.ts'

export const SUPERVISION_VERSION = 1

/** What a control process says of itself once its code is loaded. */
export interface Greeting {
  version: string
  /** The database migrations that it knows. */
  migrations: string[]
}

export interface ChildCalls {
  /** Throws if the child can't work under this supervisor. */
  hello(params: { supervision: number }): Greeting | null
  ping(params: null): null
}

/** `resume` follows a `stop` for a successor that then failed. */
export type Occasion = 'first' | 'replacement' | 'resume'

export interface ControlCalls extends ChildCalls {
  /** Answers once the sites and the API are served. `options` are those of `hostyard serve`. */
  start(params: { dataDir: string; options: unknown; occasion: Occasion }): null
  /** Finishes its requests and closes the database. The process stays, and can start again. */
  stop(params: { successor: Greeting | null }): null
  /** The reply is the system's code if it can't listen. */
  acceptDashboard(params: null, socket: SocketHandle): string | null
  notice(params: { body: string }): void
  /** Comes whenever a worker has begun or ceased to serve. */
  workers(params: { pids: number[] }): void
}

export interface WorkerCalls extends ChildCalls {
  start(params: { body: string }): null
  /** The reply is the system's code if it can't listen. */
  accept(params: ListenAddress, socket: SocketHandle): string | null
  /** Closes its copy of a socket. */
  release(params: ListenAddress): void
  ask(params: { body: string }): string | null
  log(params: { message: string }): void
  flushLogs(params: null): void
  /** Accepts no more, and exits when its connections have ended. In a `hurry`, it soon cuts them. */
  leave(params: { hurry: boolean }): void
}

export interface ListenFailure {
  socket: ListenAddress
  code: string
}

export interface CallsFromControl {
  /** Starts the workers unless they run, and has each later one start with this body. */
  startWorkers(params: { body: string }): { pids: number[] }
  /** Holds exactly these sockets for the sites. Those that it closes are closed first. */
  listen(params: { sockets: ListenAddress[] }): ListenFailure[]
  /** Leads to `acceptDashboard`, or gives the system's code. */
  openDashboard(params: ListenAddress): string | null
  /** Goes to every worker that has been started, and gives the replies of those that have one. */
  ask(params: { body: string }): string[]
  /** A line for the error log, which only workers write. */
  log(params: { message: string }): void
}

/** A CGI script is known by some of its variables until it has a process id. */
export type ScriptState = { variables: string[] } | { pid: number } | null

export interface CallsFromWorker {
  notice(params: { body: string }): void
  /** Null once the script has ended. */
  script(params: { id: number; state: ScriptState }): void
  /** It was told to stop by another process than the supervisor. */
  leaving(params: null): void
}

/** One line of JSON each way, on the supervisor's socket. */
export type SupervisorRequest = { type: 'state' } | { type: 'restart' }

export interface SupervisorAnswer {
  /** The version that serves, once one does. */
  version: string | null
  /** Why there is no control process, or why the restart failed. */
  error: string | null
  stopping?: boolean
}

/** The handlers of a child whose code is loaded, which from here on ends with the supervisor. */
export function joinSupervisor(title: string, greeting: Greeting | null) {
  process.title = title
  if (!process.connected) process.exit(1)
  process.on('disconnect', () => process.exit(0))
  // Ctrl-C, logrotate and service managers signal every process. The supervisor acts on those.
  for (const signal of ['SIGINT', 'SIGHUP', 'SIGUSR1']) process.on(signal, () => {})
  // Output that can't be written, as on a full disk, must not end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  return {
    hello({ supervision }: { supervision: number }) {
      if (supervision === SUPERVISION_VERSION) return greeting
      const way = 'Stop the server, and start it again.'
      throw new Error(`It can't run under the supervisor of an older version. ${way}`)
    },
    ping: () => null,
  }
}
