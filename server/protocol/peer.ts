import type { SendHandle } from 'node:child_process'
import { messageOf } from '../model/error-code.ts'

/** A listening socket as it passes between processes. */
export interface SocketHandle {
  close(): void
}

/** What `process` and a child process have in common. */
export interface Ipc {
  send?(frame: Frame, handle: SendHandle, sent: (error: Error | null) => void): unknown
  on(event: 'message', listener: (frame: Frame, handle?: unknown) => void): unknown
  on(event: 'disconnect', listener: () => void): unknown
}

/** A call with no id gets no answer. */
type Frame =
  | { id?: number; method: string; params: unknown }
  | { id: number; result?: unknown; error?: string }

type Method = (params: never, socket: SocketHandle) => unknown
export type Methods<Calls> = Record<keyof Calls, Method>

/** What a process does with each call that it takes. */
export type Handlers<Calls extends Methods<Calls>> = {
  [Name in keyof Calls]: (
    params: Parameters<Calls[Name]>[0],
    socket: SocketHandle,
  ) => ReturnType<Calls[Name]> | Promise<ReturnType<Calls[Name]>>
}

/** The other process ended before it answered. */
export class Disconnected extends Error {}

/** The other process's handler threw, with this message. */
export class RemoteError extends Error {}

/** Calls another process's handlers, and lets it call these. Calls arrive in the order of sending. */
export class Peer<Remote extends Methods<Remote>> {
  isConnected = true
  private lastId = 0
  private readonly waiting = new Map<number, (outcome: Error | { result?: unknown }) => void>()

  constructor(
    private readonly ipc: Ipc,
    private readonly handlers: Partial<Record<string, Method>>,
  ) {
    ipc.on('message', (frame, socket) => void this.take(frame, socket as SocketHandle))
    ipc.on('disconnect', () => this.disconnect())
  }

  call<Name extends keyof Remote & string>(
    method: Name,
    params: Parameters<Remote[Name]>[0],
    socket?: SocketHandle,
  ): Promise<ReturnType<Remote[Name]>> {
    return new Promise((resolve, reject) => {
      if (!this.isConnected) return reject(new Disconnected())
      const id = ++this.lastId
      this.waiting.set(id, (outcome) => {
        this.waiting.delete(id)
        if (outcome instanceof Error) reject(outcome)
        else resolve(outcome.result as ReturnType<Remote[Name]>)
      })
      this.send({ id, method, params }, socket, () => this.waiting.get(id)?.(new Disconnected()))
    })
  }

  /** A call whose outcome doesn't matter. */
  tell<Name extends keyof Remote & string>(method: Name, params: Parameters<Remote[Name]>[0]) {
    if (this.isConnected) this.send({ method, params })
  }

  /** Fails every call that waits, and every later one. */
  disconnect(): void {
    this.isConnected = false
    for (const settle of this.waiting.values()) settle(new Disconnected())
  }

  private send(frame: Frame, socket?: SocketHandle, onFailure?: () => void): void {
    this.ipc.send?.(frame, socket as SendHandle, (error) => error && onFailure?.())
  }

  private async take(frame: Frame, socket: SocketHandle): Promise<void> {
    if (!('method' in frame)) {
      const { id, error } = frame
      return this.waiting.get(id)?.(error === undefined ? frame : new RemoteError(error))
    }
    const { id, method, params } = frame
    try {
      const handler = this.handlers[method]
      if (!handler) throw new Error(`There is no call named ${method}.`)
      const result = await handler(params as never, socket)
      if (id !== undefined) this.send({ id, result })
    } catch (error) {
      if (id === undefined) console.error(error)
      else this.send({ id, error: messageOf(error) })
    }
  }
}
