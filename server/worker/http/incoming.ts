import { UpgradableMessage } from '../node-internals.ts'
import { countSpent } from '../spent-buffers.ts'
import { hasBody } from './framing.ts'

export class Incoming extends UpgradableMessage {
  /** An upgrade would leave a body unread, so a request with one stays ordinary, as does h2c. */
  protected mayUpgrade(): boolean {
    return this.method === 'CONNECT' || (!hasBody(this) && this.headers.upgrade !== 'h2c')
  }

  override push(chunk: Buffer | null): boolean {
    if (chunk) countSpent(chunk)
    return super.push(chunk)
  }
}
