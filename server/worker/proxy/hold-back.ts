import { getHeader } from '../../directives/header-list.ts'
import type { HeaderList } from '../../routing/decision.ts'

const LONGEST_HOLD_MS = 50
const MOST_HELD = 256 * 1024

/**
 * The start of a response, kept from the client for a moment, so that another member can still be
 * asked if this one dies between two writes. A stream is held only until its first bytes.
 */
export class HeldResponse {
  readonly chunks: Buffer[] = []
  private size = 0
  private readonly timer: NodeJS.Timeout

  constructor(
    readonly status: number,
    readonly headers: HeaderList,
    onTimeUp: () => void,
  ) {
    this.timer = setTimeout(onTimeUp, LONGEST_HOLD_MS)
  }

  /** Returns false if the response can be held no longer. */
  add(chunk: Buffer): boolean {
    this.chunks.push(chunk)
    this.size += chunk.length
    return this.size < MOST_HELD && getHeader(this.headers, 'Content-Length') !== undefined
  }

  stop(): void {
    clearTimeout(this.timer)
  }
}
