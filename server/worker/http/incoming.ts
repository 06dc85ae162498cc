import type { IncomingMessage } from 'node:http'
import { UpgradableMessage } from '../node-internals.ts'
import { connectionOf } from './connection.ts'

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || (headers['content-length'] ?? '0') !== '0'
}

/**
 * Whether another server could find the end of this request elsewhere. Node's parser has already
 * refused a repeated or malformed `Content-Length`, and one beside `Transfer-Encoding`.
 */
export function isAmbiguous({ headers, httpVersion }: IncomingMessage): boolean {
  if (httpVersion === '0.9') return true
  const coding = headers['transfer-encoding']
  return coding !== undefined && (httpVersion === '1.0' || coding.toLowerCase() !== 'chunked')
}

export class Incoming extends UpgradableMessage {
  /** An upgrade would leave a body unread, so a request with one stays ordinary, as does h2c. */
  protected mayUpgrade(): boolean {
    return this.method === 'CONNECT' || (!hasBody(this) && this.headers.upgrade !== 'h2c')
  }

  override push(chunk: Buffer | null): boolean {
    if (chunk) connectionOf(this.socket).spent?.count(chunk)
    return super.push(chunk)
  }
}
