import { readFileSync } from 'node:fs'
import type { Socket } from 'node:net'
import { mostConnections } from '../../directives/limits/connections.ts'
import { serverFor } from '../../routing/compile-server.ts'
import type { WorkerContext } from '../context.ts'

/** A connection that speaks HTTP. */
export interface HttpConnection {
  /** Whether a request is being answered. */
  readonly isBusy: boolean
  /** Enforces its time limits, given the milliseconds since the last call. */
  tick(elapsed: number): void
}

const TICK_MS = 250
const COMPLAINT_PAUSE_MS = 60_000
/** For logs, listeners and Node itself. */
const SPARE_DESCRIPTORS = 64

/** How many files this process may have open, or Infinity where that can't be learnt. */
export function descriptorLimit(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8')
    return Number(/^Max open files +(\d+)/m.exec(limits)?.[1] ?? Infinity)
  } catch {
    return Infinity
  }
}

/** Each connection may need a second descriptor, for a file or an upstream. */
function roomInDescriptors(): number {
  return Math.max(1, Math.floor((descriptorLimit() - SPARE_DESCRIPTORS) / 2))
}

/** Bounds the connections of one worker in number and in time. */
export class ConnectionLimiter {
  /** The oldest first. Null until a connection has got through its handshake. */
  private readonly connections = new Map<Socket, HttpConnection | null>()
  private readonly room = roomInDescriptors()
  private lastTick = performance.now()
  private lastComplaint = -Infinity

  constructor(private readonly worker: WorkerContext) {
    setInterval(() => this.tick(), TICK_MS).unref()
  }

  /** When it is full, the oldest connection with no request makes way. False if there is none. */
  admit(socket: Socket): boolean {
    const allowed = serverFor(this.worker.table.main, null).settings.get(mostConnections)
    if (this.connections.size >= Math.min(allowed, this.room)) {
      this.complain(allowed)
      if (!this.evict()) return false
    }
    this.connections.set(socket, null)
    socket.on('close', () => this.connections.delete(socket))
    return true
  }

  track(socket: Socket, http: HttpConnection): void {
    if (this.connections.has(socket)) this.connections.set(socket, http)
  }

  private evict(): boolean {
    for (const [socket, http] of this.connections) {
      if (http?.isBusy) continue
      this.connections.delete(socket)
      socket.destroy()
      return true
    }
    return false
  }

  private complain(allowed: number): void {
    if (performance.now() - this.lastComplaint < COMPLAINT_PAUSE_MS) return
    this.lastComplaint = performance.now()
    const cause = allowed <= this.room ? 'MaxConnections' : 'the limit on open files'
    this.worker.errorLog.add(
      `A worker holds the ${Math.min(allowed, this.room)} connections that ${cause} allows, so it closes idle ones or turns new ones away.`,
    )
  }

  private tick(): void {
    const now = performance.now()
    // While this process was held up, it read nothing, and that is no client's fault.
    const elapsed = Math.min(now - this.lastTick, 2 * TICK_MS)
    this.lastTick = now
    for (const http of this.connections.values()) http?.tick(elapsed)
  }
}
