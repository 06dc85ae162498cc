import { EventEmitter, once, setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { RemoteError, type Handlers } from '../protocol/peer.ts'
import type { CallsFromWorker, ScriptState, WorkerCalls } from '../protocol/supervision.ts'
import { Child } from './child.ts'
import type { Program } from './installed.ts'
import { killScripts } from './scripts.ts'
import type { Sockets } from './sockets.ts'

type Worker = Child<WorkerCalls>

const SILENCE_LIMIT_S = 5
/** A message gets its workers one more second for each so many characters. */
const CHARACTERS_A_SECOND = 500_000
const STOP_LIMIT_MS = 15_000
const RETRY_MS = 1000
const MOST_UNLOGGED = 100

/** Every worker that has been started, of whichever version, until it exits. */
export class Workers {
  readonly events = new EventEmitter<{ notice: [body: string] }>()
  readonly started = new Set<Worker>()
  /** Those of them that accept connections. */
  readonly serving = new Set<Worker>()
  private readonly unlogged: string[] = []

  constructor(readonly sockets: Sockets) {}

  /** A worker that fails at a message can't be trusted with the config any more, and is killed. */
  async ask(body: string): Promise<string[]> {
    const extra = Math.floor(body.length / CHARACTERS_A_SECOND)
    const replies = [...this.started].map(async (worker) => {
      worker.patience += extra
      const reply = await worker.peer.call('ask', { body }).catch(async (error: unknown) => {
        if (error instanceof RemoteError) await worker.kill(`failed (${error.message})`)
        return null
      })
      worker.patience -= extra
      return reply ?? []
    })
    return (await Promise.all(replies)).flat()
  }

  /** A worker writes it, since root must open no file in a folder of the workers' user. */
  log(...messages: string[]): void {
    this.unlogged.push(...messages)
    this.unlogged.splice(0, this.unlogged.length - MOST_UNLOGGED)
    const writer = [...this.serving].findLast(({ peer }) => peer.isConnected)
    if (!writer) return
    for (const message of this.unlogged.splice(0)) writer.peer.tell('log', { message })
  }

  flushLogs(): void {
    for (const { peer } of this.started) peer.tell('flushLogs', null)
  }

  /** Resolves when all have exited, which they do once their open requests are answered. */
  async stop(): Promise<void> {
    const stopped = [...this.started].map(async (worker) => {
      worker.peer.tell('leave', { hurry: true })
      const timer = setTimeout(() => void worker.kill(), STOP_LIMIT_MS)
      await worker.exited
      clearTimeout(timer)
    })
    await Promise.all(stopped)
  }
}

interface Launched {
  worker: Worker
  /** Says why, once it accepts no more. */
  gone: Promise<string>
}

/** Keeps a number of workers of one version serving, until it is retired. */
export class Generation {
  /** Comes when a worker begins or ceases to serve, or fails to start. */
  readonly events = new EventEmitter<{ change: [] }>()
  /** Rejects if the first workers' code doesn't load. */
  readonly loaded: Promise<Launched[]>
  private readonly members = new Set<Worker>()
  private readonly retirement = new AbortController()
  private startBody = ''
  private starting?: Promise<unknown>

  /** The workers load at once, and so while the control process opens the database. */
  constructor(
    readonly program: Program,
    count: number,
    private readonly workers: Workers,
  ) {
    setMaxListeners(0, this.retirement.signal)
    this.loaded = Promise.all(Array.from({ length: count }, () => this.launch()))
    this.loaded.catch(() => {})
  }

  pids(): number[] {
    const serving = [...this.members].filter((worker) => this.workers.serving.has(worker))
    return serving.filter(({ peer }) => peer.isConnected).map(({ pid }) => pid)
  }

  /** Resolves when the first workers serve. Each later one is started with the latest body. */
  async start(body: string): Promise<void> {
    this.startBody = body
    this.starting ??= this.loaded.then((all) => Promise.all(all.map((one) => this.serve(one))))
    await this.starting
  }

  /** With no worker serving, waits for the outcome of the next attempt to start one. */
  async awaitWorker(): Promise<void> {
    // The first change may be the death of the last one.
    for (let changes = 0; changes < 2 && this.pids().length === 0; changes++) {
      await once(this.events, 'change', { signal: this.retirement.signal }).catch(() => {})
    }
  }

  /** Its workers accept no more, and exit when their connections have ended, however late that is. */
  retire(): void {
    this.retirement.abort()
    for (const worker of this.members) {
      this.workers.serving.delete(worker)
      if (this.workers.started.has(worker)) worker.peer.tell('leave', { hurry: false })
      else void worker.kill()
    }
  }

  private async launch(): Promise<Launched> {
    const scripts = new Map<number, NonNullable<ScriptState>>()
    let onLeaving = () => {}
    const leaving = new Promise<string>((resolve) => {
      onLeaving = () => resolve('was told to stop')
    })
    const handlers: Handlers<CallsFromWorker> = {
      notice: ({ body }) => void this.workers.events.emit('notice', body),
      script: ({ id, state }) => void (state ? scripts.set(id, state) : scripts.delete(id)),
      leaving: () => onLeaving(),
    }
    const { signal } = this.retirement
    const worker = await Child.launch<WorkerCalls>('worker', this.program, handlers, signal)
    this.members.add(worker)
    void worker.exited.then(() => {
      killScripts(scripts.values())
      this.members.delete(worker)
      this.workers.started.delete(worker)
      this.workers.sockets.forget(worker.peer)
    })
    return { worker, gone: Promise.race([worker.exited, leaving]) }
  }

  /**
   * A worker gets every message from the moment that it is told to start. All that was sent earlier
   * is in the snapshot by then, so it misses nothing.
   */
  private async serve({ worker, gone }: Launched): Promise<void> {
    const { started, serving, sockets } = this.workers
    const { signal } = this.retirement
    if (signal.aborted) return void worker.kill()
    const { patience } = worker
    if (worker.peer.isConnected) started.add(worker)
    await worker.orFail(worker.peer.call('start', { body: this.startBody }))
    worker.patience -= patience - SILENCE_LIMIT_S
    await sockets.shareWith(worker.peer)
    if (signal.aborted) return
    serving.add(worker)
    this.workers.log()
    this.events.emit('change')
    void gone.then((how) => {
      serving.delete(worker)
      this.events.emit('change')
      return this.replace(`Worker ${worker.pid} ${how}.`)
    })
  }

  private async replace(why: string): Promise<void> {
    const { signal } = this.retirement
    for (let note = why, lastNote = ''; !signal.aborted;) {
      if (note !== lastNote) this.workers.log(`${note} Starting another.`)
      lastNote = note
      try {
        return await this.serve(await this.launch())
      } catch (error) {
        note = (error as Error).message
        if (note !== lastNote && !signal.aborted) console.error(note)
        this.events.emit('change')
        await sleep(RETRY_MS, undefined, { signal }).catch(() => {})
      }
    }
  }
}
