import type { ServerResponse } from 'node:http'
import type { Decision, HeaderList } from '../routing/decision.ts'
import type { WorkerContext } from './context.ts'
import type { Transaction } from './transaction.ts'

/** A transaction on its way through a worker, with all that the worker has to carry it out. */
export type Delivery = Transaction<WorkerContext>

export type DecisionOf<Kind extends Decision['kind']> = Extract<Decision, { kind: Kind }>

/** Ends a response that has begun and can't be finished, so that the client sees it as cut short. */
export function cutShort(delivery: Delivery, reason: string): void {
  delivery.worker.errorLog.add(reason, delivery)
  delivery.response.destroy()
}

/** Throws, with nothing sent, if a header holds a character that HTTP doesn't allow. */
export function writeHead(response: ServerResponse, status: number, headers: Readonly<HeaderList>) {
  // Node only reads the list, though its type doesn't say so.
  response.writeHead(status, headers as HeaderList)
}
