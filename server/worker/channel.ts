import type { Peer } from '../protocol/peer.ts'
import type { CallsFromWorker } from '../protocol/supervision.ts'
import type { Topic } from '../protocol/topic.ts'
import { decodeMessage, encodeMessage } from '../protocol/workers.ts'

/** A worker's end of the topics that it shares with the control process. */
export class Channel {
  private readonly handlers = new Map<string, (sent: never) => unknown>()

  constructor(readonly supervisor: Peer<CallsFromWorker>) {}

  /** Says how this worker replies to the pool's `ask` and `share` on a topic. It must be quick. */
  replyTo<Sent, Reply>(
    topic: Topic<Sent, Reply>,
    handler: (sent: Sent) => Reply | Promise<Reply>,
  ): void {
    this.handlers.set(topic.name, handler)
  }

  /** Tells the control process something, unasked. It is lost if there is none at the moment. */
  notify<Sent>(topic: Topic<Sent>, sent: Sent): void {
    this.supervisor.tell('notice', { body: encodeMessage(topic.name, sent) })
  }

  take(topic: string, sent: unknown): unknown {
    return this.handlers.get(topic)?.(sent as never)
  }

  /** Null for a message that only a newer worker understands. */
  async answer(body: string): Promise<string | null> {
    const message = decodeMessage(body)
    if (!message || !this.handlers.has(message.topic)) return null
    return JSON.stringify({ reply: await this.take(message.topic, message.sent) })
  }
}
