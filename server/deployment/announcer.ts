import { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ChangeEvent } from '../model/status.ts'

/** No process's view of the disk is older than this. */
const FILE_CACHE_MS = 100

/** Tells the other parts, and through the API every open dashboard, what has changed. */
export class Announcer {
  readonly events = new EventEmitter<{ change: [ChangeEvent] }>().setMaxListeners(0)

  constructor(private readonly stored: { readonly revision: number }) {}

  announce(topic: ChangeEvent['topic']): void {
    this.events.emit('change', { topic, revision: this.stored.revision })
  }

  /** Resolves once what was just written to the disk is what requests get. */
  async filesChanged(topic: 'files' | 'passwords' | 'certificates'): Promise<void> {
    await sleep(FILE_CACHE_MS)
    this.announce(topic)
  }
}
