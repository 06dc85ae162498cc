import cluster, { type Worker } from 'node:cluster'
import { extname } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { BindFailure, Command, WorkerMessage } from '../../worker/messages.ts'

const LOAD_LIMIT_MS = 60_000
const ANSWER_LIMIT_MS = 5000
const STOP_LIMIT_MS = 15_000

function fork(): Worker {
  const extension = extname(import.meta.url)
  const loader = extension === '.ts' ? ['--import', import.meta.resolve('tsx')] : []
  // Workers accept for themselves, so that no connection waits for the control process.
  cluster.schedulingPolicy = cluster.SCHED_NONE
  cluster.setupPrimary({
    exec: fileURLToPath(new URL(`../../worker/main${extension}`, import.meta.url)),
    // Under load, V8's default young generation adds 20 MB or more to a worker.
    execArgv: [...loader, '--max-semi-space-size=4', '--expose-gc'],
    args: [],
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  })
  return cluster.fork()
}

/** The control process's end of one worker. */
export class WorkerProcess {
  /** The addresses that it last said it accepts on. */
  sockets: string[] = []
  /** Resolves when it can take a command, or is gone. */
  readonly loaded: Promise<unknown>
  /** Resolves, with the reason in words, when it holds no socket and takes no command any more. */
  readonly gone: Promise<string>
  readonly exited: Promise<string>
  isGone = false
  onNotice?: (topic: string, sent: unknown) => void
  private readonly worker = fork()
  private onReply: ((message: WorkerMessage | null) => void) | null = null
  private late = false

  constructor() {
    // A failed send means that the worker is dying, which the events below report.
    this.worker.on('error', () => {})
    // Unlike `exit`, `close` comes after node:cluster has let go of the worker's sockets.
    this.exited = new Promise((resolve) => {
      this.worker.process.once('close', (code, signal) => {
        resolve(this.late ? "didn't answer in time" : `ended with ${signal ?? `status ${code}`}`)
      })
    })
    const leaving = new Promise<string>((resolve) => {
      this.worker.on('message', (message: WorkerMessage) => {
        if (message.type === 'leaving') resolve('was told to stop')
        else if (message.type === 'notice') this.onNotice?.(message.topic, message.sent)
        else this.onReply?.(message)
      })
    })
    this.gone = Promise.race([this.exited, leaving]).then((reason) => {
      this.isGone = true
      this.onReply?.(null)
      return reason
    })
    this.loaded = this.nextReply(LOAD_LIMIT_MS)
  }

  get pid(): number | undefined {
    return this.worker.process.pid
  }

  /** Resolves when the command is done or the worker is gone. A worker that is late is killed. */
  async run(command: Command): Promise<BindFailure[]> {
    return (await this.send(command))?.failures ?? []
  }

  /** The worker's reply, or none if it is gone. */
  async ask(topic: string, sent: unknown): Promise<unknown[]> {
    const done = await this.send({ type: 'ask', topic, sent })
    return done ? [done.reply] : []
  }

  private async send(command: Command) {
    if (this.isGone) return null
    this.worker.send(command)
    const reply = await this.nextReply(ANSWER_LIMIT_MS + vhostsIn(command))
    if (reply?.type !== 'done') return null
    this.sockets = reply.sockets
    return reply
  }

  /** Lets it finish its open requests, within a limit. */
  async stop(): Promise<void> {
    await this.loaded
    if (!this.isGone) this.worker.send({ type: 'stop' })
    const timer = setTimeout(() => this.worker.process.kill('SIGKILL'), STOP_LIMIT_MS)
    await this.exited
    clearTimeout(timer)
  }

  private nextReply(limitMs: number): Promise<WorkerMessage | null> {
    return new Promise((resolve) => {
      const onReply = (message: WorkerMessage | null) => {
        clearTimeout(timer)
        this.onReply = null
        resolve(message)
      }
      const killIfSilent = () => {
        if (this.onReply !== onReply) return
        this.late = true
        this.worker.process.kill('SIGKILL')
      }
      // If this process was the busy one, the reply is waiting in the pipe: read that first.
      const timer = setTimeout(() => setImmediate(killIfSilent), limitMs)
      this.onReply = onReply
    })
  }
}

/** A command gets one more millisecond for each vhost that it carries. */
function vhostsIn(command: Command): number {
  if (command.type === 'start') return command.config.vhosts.length
  return command.type === 'swap' ? command.change.put.length + command.change.remove.length : 0
}
