// Every use of a part of Node that its documentation doesn't promise. ESLint keeps them out of all
// other modules, and the tests beside this one fail on a Node in which one has changed.

import { IncomingMessage, type Server, type ServerResponse } from 'node:http'
import net, { type Socket } from 'node:net'
import { getSystemErrorName } from 'node:util'
import type { ListenAddress } from '../model/address.ts'
import type { SocketHandle } from '../protocol/peer.ts'

interface PrivateResponse {
  _header?: string | null
  _headerSent?: boolean
  _keepAliveTimeout?: number
}

interface PrivateSocket {
  _handle?: { writeQueueSize?: number; getpeername?: (address: object) => number } | null
}

interface PrivateNet {
  _createServerHandle(
    ip: string | null,
    port: number,
    family: number,
  ): number | (SocketHandle & { getsockname(address: object): number })
}

/**
 * A socket that is bound and doesn't listen, or the system's code. `listen` takes it, and so does
 * a message to a child. A `net.Server` won't do: it accepts in every process that holds it.
 */
export function bindSocket({ ip, port }: ListenAddress): SocketHandle | string {
  // With no IP, Node binds one socket for both families, or for IPv4 where there is no IPv6.
  const host = ip === '*' ? null : ip
  const handle = (net as unknown as PrivateNet)._createServerHandle(host, port, net.isIP(ip) || 4)
  if (typeof handle === 'number') return getSystemErrorName(handle)
  // libuv holds EADDRINUSE back until the next call.
  const failure = handle.getsockname({})
  if (failure === 0) return handle
  handle.close()
  return getSystemErrorName(failure)
}

/** The status line and headers as Node wrote them, which it keeps nowhere else. Empty before that. */
export function headOf(response: ServerResponse): string {
  return (response as PrivateResponse)._header ?? ''
}

/** Whether the head has gone to the socket. `headersSent` says only that it has been made. */
export function isHeadWritten(response: ServerResponse): boolean {
  return (response as PrivateResponse)._headerSent === true
}

/** Ends a response whose head and body the caller has written to the socket itself. */
export function endAsWritten(response: ServerResponse, head: string): void {
  const fields = response as PrivateResponse
  fields._header = head
  fields._headerSent = true
  response.end()
}

/** Sets what `Keep-Alive` announces, for which Node has only one setting for a whole server. */
export function announceKeepAlive(response: ServerResponse, milliseconds: number): void {
  ;(response as PrivateResponse)._keepAliveTimeout = milliseconds
}

/** Grows whenever the system takes some of what is to be sent, also in the middle of one write. */
export function bytesTaken(socket: Socket): number {
  return socket.bytesWritten - ((socket as PrivateSocket)._handle?.writeQueueSize ?? 0)
}

/** Whether the kernel has seen the connection reset. `remoteAddress` asks it only once. */
export function isPeerGone(socket: Socket): boolean {
  return ((socket as PrivateSocket)._handle?.getpeername?.({}) ?? 0) < 0
}

/** Lets a client close its sending side and still read the answer, as `nc` does. */
export function allowHalfOpen(server: Server): void {
  Object.assign(server, { httpAllowHalfOpen: true })
}

/** Bounds the request heads of the connections that the server is handed from now on. */
export function limitHeads(server: Server, bytes: number): void {
  Object.assign(server, { maxHeaderSize: bytes })
}

/** Node's parser lets go of the connection if `upgrade` is true. A subclass says when it may. */
export abstract class UpgradableMessage extends IncomingMessage {
  // Only declared, since the base constructor sets it before any field would be made.
  declare private asksUpgrade: boolean

  protected abstract mayUpgrade(): boolean

  get upgrade(): boolean {
    return this.asksUpgrade && this.mayUpgrade()
  }

  set upgrade(asks: boolean) {
    this.asksUpgrade = asks
  }
}

/** Whether Node's parser has let go of this request's connection. */
export function isUpgraded(incoming: IncomingMessage): boolean {
  return incoming instanceof UpgradableMessage && incoming.upgrade
}
