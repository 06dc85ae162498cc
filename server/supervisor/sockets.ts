import type { ListenAddress } from '../model/address.ts'
import type { Peer, SocketHandle } from '../protocol/peer.ts'
import type { ControlCalls, ListenFailure, WorkerCalls } from '../protocol/supervision.ts'
import { bindSocket } from '../worker/node-internals.ts'

interface Held {
  socket: ListenAddress
  handle: SocketHandle
}

const keyOf = ({ ip, port }: ListenAddress) => `${ip} ${port}`

/**
 * Holds the listening sockets, and accepts on none. While no child accepts either, the kernel queues
 * connections and refuses none.
 */
export class Sockets {
  private readonly sites = new Map<string, Held>()
  private dashboard: Held | null = null
  private readonly workers = new Set<Peer<WorkerCalls>>()
  private isClosed = false

  /** Gives a worker every site's socket, now and later. */
  async shareWith(worker: Peer<WorkerCalls>): Promise<void> {
    this.workers.add(worker)
    await Promise.all([...this.sites.values()].map((held) => this.handOut(held, [worker])))
  }

  forget(worker: Peer<WorkerCalls>): void {
    this.workers.delete(worker)
  }

  async listen(sockets: ListenAddress[]): Promise<ListenFailure[]> {
    const wanted = new Set(sockets.map(keyOf))
    const unwanted = [...this.sites].filter(([key]) => !wanted.has(key))
    await Promise.all(unwanted.map(([, held]) => this.release(held)))
    const failures: ListenFailure[] = []
    for (const socket of sockets) {
      const code = this.isClosed || this.sites.has(keyOf(socket)) ? null : await this.open(socket)
      if (code !== null) failures.push({ socket, code })
    }
    return failures
  }

  /** Gives the system's code if it can't. */
  async openDashboard(socket: ListenAddress, control: Peer<ControlCalls>): Promise<string | null> {
    if (this.dashboard && keyOf(this.dashboard.socket) !== keyOf(socket)) this.closeDashboard()
    const handle = this.dashboard?.handle ?? bindSocket(socket)
    if (typeof handle === 'string') return handle
    this.dashboard = { socket, handle }
    const code = await control.call('acceptDashboard', null, handle)
    if (code !== null) this.closeDashboard()
    return code
  }

  closeDashboard(): void {
    this.dashboard?.handle.close()
    this.dashboard = null
  }

  /** A socket refuses connections once the children have closed their copies too. */
  close(): void {
    this.isClosed = true
    for (const { handle } of this.sites.values()) handle.close()
    this.sites.clear()
    this.closeDashboard()
  }

  private async open(socket: ListenAddress): Promise<string | null> {
    const handle = bindSocket(socket)
    if (typeof handle === 'string') return handle
    const held = { socket, handle }
    this.sites.set(keyOf(socket), held)
    return this.handOut(held, [...this.workers])
  }

  /** Another program may take the port between the bind here and the first worker's listen. */
  private async handOut(held: Held, workers: Peer<WorkerCalls>[]): Promise<string | null> {
    const codes = await Promise.all(
      workers.map((worker) => worker.call('accept', held.socket, held.handle).catch(() => null)),
    )
    const code = codes.find((one) => one !== null) ?? null
    if (code !== null) await this.release(held)
    return code
  }

  private async release(held: Held): Promise<void> {
    const key = keyOf(held.socket)
    if (this.sites.get(key) !== held) return
    this.sites.delete(key)
    await Promise.allSettled([...this.workers].map((worker) => worker.call('release', held.socket)))
    held.handle.close()
  }
}
