import { spawn, type ChildProcess } from 'node:child_process'
import { NO_DEBUGGER } from '../protocol/debugger.ts'
import { Disconnected, Peer, type Methods } from '../protocol/peer.ts'
import { SUPERVISION_VERSION, type ChildCalls, type Greeting } from '../protocol/supervision.ts'
import type { Program } from './installed.ts'

const LOAD_LIMIT_S = 60
const KEPT_OUTPUT = 4000
const MOST_LAUNCHES = 20

type Handlers = ConstructorParameters<typeof Peer>[1]

/** One of the supervisor's children. It is killed if it stays silent for too long. */
export class Child<Own extends Methods<Own>> {
  readonly peer: Peer<Own>
  /** Says how, as a clause such as "ended with SIGKILL". */
  readonly exited: Promise<string>
  greeting: Greeting = { version: '', migrations: [] }
  /** The seconds for which it may leave a ping unanswered. */
  patience = LOAD_LIMIT_S
  private readonly process: ChildProcess
  private killedFor: string | null = null
  private lastOutput = ''

  private constructor(
    private readonly role: 'control' | 'worker',
    { args, code }: Program,
    handlers: Handlers,
  ) {
    const child = (this.process = spawn(process.execPath, [NO_DEBUGGER, ...args], {
      argv0: `hostyard ${role}`,
      stdio: [code ? 'pipe' : 'ignore', 'inherit', 'pipe', 'ipc'],
    }))
    child.stdin?.on('error', () => {}).end(code)
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.lastOutput = (this.lastOutput + text).slice(-KEPT_OUTPUT)
      process.stderr.write(text)
    })
    child.on('error', (error) => (this.killedFor ??= `couldn't be run (${error.message})`))
    this.peer = new Peer<Own>(child, handlers)
    const watchdog = this.watch()
    this.exited = new Promise((resolve) => {
      child.once('close', (status, signal) => {
        clearInterval(watchdog)
        this.peer.disconnect()
        resolve(this.killedFor ?? `ended with ${signal ?? `status ${status}`}`)
      })
    })
  }

  /** Resolves once its code is loaded. Rejects with why it wasn't, also when `signal` aborts. */
  static async launch<Own extends Methods<Own>>(
    role: 'control' | 'worker',
    program: Program,
    handlers: Handlers,
    signal: AbortSignal,
  ): Promise<Child<Own>> {
    for (let launches = 1; ; launches++) {
      signal.throwIfAborted()
      const child = new Child<Own>(role, program, handlers)
      const abort = () => void child.kill()
      signal.addEventListener('abort', abort)
      try {
        const hello = child.common.call('hello', { supervision: SUPERVISION_VERSION })
        child.greeting = (await child.orFail(hello)) ?? child.greeting
        return child
      } catch (error) {
        // The signals that reopen logs end any process that has had no time to take them.
        const isEarlySignal = ['SIGUSR1', 'SIGHUP'].includes(child.process.signalCode ?? '')
        if (!isEarlySignal || launches === MOST_LAUNCHES) throw error
      } finally {
        signal.removeEventListener('abort', abort)
      }
    }
  }

  get pid(): number {
    return this.process.pid ?? 0
  }

  /** Waits for a call that the child can't go on without. If that fails, ends it and says why. */
  async orFail<Result>(call: Promise<Result>): Promise<Result> {
    try {
      return await call
    } catch (error) {
      const hasDied = error instanceof Disconnected
      const end = await (hasDied ? this.exited : this.kill())
      if (!hasDied) throw error
      const cause = /^\w*Error\b.*/m.exec(this.lastOutput)?.[0].replace(/\.$/, '')
      const who = this.role === 'worker' ? 'A worker' : 'The control process'
      throw new Error(`${who} ${end}${cause ? `: ${cause}` : ''}.`, { cause: error })
    }
  }

  kill(why: string | null = null): Promise<string> {
    this.killedFor ??= why
    this.process.kill('SIGKILL')
    return this.exited
  }

  private get common() {
    return this.peer as unknown as Peer<ChildCalls>
  }

  /** It counts ticks and not time, so a pause of the supervisor or the machine is held against no child. */
  private watch(): NodeJS.Timeout {
    let silence = 0
    return setInterval(() => {
      if (silence > this.patience) return void this.kill("didn't answer in time")
      if (silence++ > 0) return
      const answered = () => (silence = 0)
      this.common.call('ping', null).then(answered, () => {})
    }, 1000)
  }
}
