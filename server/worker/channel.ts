import type { WorkerMessage } from './messages.ts'
import type { WorkerContext } from './context.ts'
import type { Topic } from '../protocol/topic.ts'

const handlers = new Map<string, (sent: never, worker: WorkerContext) => unknown>()

export function tell(message: WorkerMessage): void {
  // The send fails only when the control process is gone, and node:cluster then ends this one.
  process.send?.(message, undefined, undefined, () => {})
}

/** Says how this worker replies to the pool's `ask` and `share` on a topic. It must be quick. */
export function replyTo<Sent, Reply>(
  topic: Topic<Sent, Reply>,
  handler: (sent: Sent, worker: WorkerContext) => Reply,
): void {
  handlers.set(topic.name, handler)
}

export function replyFor(topic: string, sent: unknown, worker: WorkerContext): unknown {
  const handler = handlers.get(topic)
  if (!handler) throw new Error(`A worker has no handler for the topic ${topic}.`)
  return handler(sent as never, worker)
}

/** Tells the control process something, unasked. */
export function notify<Sent>(topic: Topic<Sent>, sent: Sent): void {
  tell({ type: 'notice', topic: topic.name, sent })
}
