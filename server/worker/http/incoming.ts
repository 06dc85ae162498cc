import { IncomingMessage } from 'node:http'
import { countSpent } from '../spent-buffers.ts'
import { hasBody } from './framing.ts'

/**
 * Node's parser lets go of the connection when `upgrade` is true, and would leave a body unread.
 * So a request with a body, or one that offers h2c, stays an ordinary request.
 */
export class Incoming extends IncomingMessage {
  // Only declared, since the base constructor sets it before any field would be made.
  declare private asksUpgrade: boolean

  get upgrade(): boolean {
    if (!this.asksUpgrade) return false
    return this.method === 'CONNECT' || (!hasBody(this) && this.headers.upgrade !== 'h2c')
  }

  set upgrade(asks: boolean) {
    this.asksUpgrade = asks
  }

  override push(chunk: Buffer | null): boolean {
    if (chunk) countSpent(chunk)
    return super.push(chunk)
  }
}
