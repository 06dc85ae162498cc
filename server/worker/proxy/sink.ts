import type { Duplex } from 'node:stream'
import type { HeaderList } from '../../routing/decision.ts'
import type { Failure } from '../transaction.ts'

/** A sink's hold on the fetch that feeds it. */
export interface Flow {
  /** Asks for more, after `data` returned false. */
  resume(): void
  /** Drops the fetch. The sink hears nothing more. */
  cancel(): void
}

/** Takes one response: `start`, any `data`, then `end`. `fail` can end it at any point instead. */
export interface UpstreamSink {
  /** `headers` are the end-to-end ones, before the config is applied to them. */
  start(status: number, headers: HeaderList, flow: Flow): void
  /** Returns false to get no more until `flow.resume()`. */
  data(chunk: Buffer): boolean
  end(): void
  /** The upstream failed, or the client left a fetch that isn't detached (status 499). */
  fail(failure: Failure): void
  /** Takes the connection, after a 101. Without it, the upstream is never asked to switch. */
  upgrade?(headers: HeaderList, socket: Duplex, timeout: number): void
}

export const CLIENT_LEFT: Failure = { status: 499, reason: 'The client left.' }
