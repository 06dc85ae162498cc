import { createServer, type Socket } from 'node:net'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../model/error-code.ts'
import { serial } from '../model/serial.ts'
import { listenOnSocket, removeSocket } from '../protocol/local-sockets.ts'
import type { Handlers } from '../protocol/peer.ts'
import type { CallsFromControl, ControlCalls, Greeting, Occasion } from '../protocol/supervision.ts'
import type { SupervisorAnswer, SupervisorRequest } from '../protocol/supervision.ts'
import { Child } from './child.ts'
import { siteCalls } from './control-calls.ts'
import type { Programs } from './installed.ts'
import { Sockets } from './sockets.ts'
import { Generation, Workers } from './workers.ts'

type Control = Child<ControlCalls>

export interface SupervisorOptions {
  dataDir: string
  workers: number
  /** Passed to each control process as they are. */
  options: unknown
  /** Reads the package as it is installed at that moment. */
  installed(): Programs
  /** Claims the data directory, or throws. It is called when the database exists, and no worker yet. */
  lock(): void
}

/** SQLite may block it for half of this while it waits for another writer. */
const SILENCE_LIMIT_S = 60
/** A migration blocks it too. */
const START_LIMIT_S = 600
const STOP_LIMIT_MS = 60_000
const LONGEST_RETRY_MS = 5000

/** Holds the sockets, and starts, watches and replaces the control process and the workers. */
export class Supervisor {
  private readonly sockets = new Sockets()
  readonly workers = new Workers(this.sockets)
  private readonly commands = createServer((socket) => this.obey(socket))
  private readonly stopping = new AbortController()
  private generation: Generation | null = null
  /** The one that serves. */
  private control: Control | null = null
  /** The one that hears of the workers, which it does already while it starts. */
  private listener: { control: Control; generation: Generation } | null = null
  /** Why the last attempt to replace a dead control process failed. */
  private failure: string | null = null
  private readonly inTurn = serial()

  constructor(private readonly settings: SupervisorOptions) {
    this.workers.events.on('notice', (body) => this.listener?.control.peer.tell('notice', { body }))
  }

  /** Resolves when the sites and the API are served, or `stop` was called. */
  async start(): Promise<void> {
    await this.inTurn(() => this.replaceAll(this.settings.installed())).catch((error: unknown) => {
      if (!this.stopping.signal.aborted) throw error
    })
  }

  /** Refuses new connections, and resolves when every child has finished its requests and exited. */
  async stop(): Promise<void> {
    this.stopping.abort()
    this.sockets.close()
    this.generation?.retire()
    await Promise.all([
      this.workers.stop(),
      this.inTurn(async () => {
        this.generation?.retire()
        const { control } = this
        if (control) await this.stopControl(control, null).then(() => control.kill())
        await this.workers.stop()
      }),
    ])
    if (!this.commands.listening) return
    removeSocket(this.settings.dataDir, 'supervisor.sock')
    this.commands.close()
  }

  /**
   * The old workers accept until the new ones do. The old control process stops only once the new
   * code has loaded, and stays alive, so that it can take over again whatever is on the disk.
   */
  private async replaceAll(programs: Programs): Promise<void> {
    const { control: old, generation: oldWorkers } = this
    const generation = new Generation(programs.worker, this.settings.workers, this.workers)
    let control: Control | undefined
    let hasStopped = false
    try {
      control = await this.launchControl(programs, generation)
      if (oldWorkers) await generation.loaded
      if (old) hasStopped = await this.stopControl(old, control.greeting)
      await this.startControl(control, generation, oldWorkers ? 'replacement' : 'first')
    } catch (error) {
      generation.retire()
      await control?.kill()
      if (old && oldWorkers && hasStopped) {
        await this.startControl(old, oldWorkers, 'resume').catch((cause: unknown) => {
          console.error(messageOf(cause))
        })
      }
      throw error
    }
    this.generation = generation
    generation.events.on('change', () => {
      if (this.listener?.generation !== generation) return
      this.listener.control.peer.tell('workers', { pids: generation.pids() })
    })
    generation.events.emit('change')
    this.adopt(control)
    oldWorkers?.retire()
    await old?.kill()
  }

  private async launchControl({ control: program }: Programs, generation: Generation) {
    const calls = siteCalls(this.workers, generation)
    const handlers: Handlers<CallsFromControl> = {
      ...calls,
      startWorkers: async (params, socket) => {
        await this.claimDataDirectory()
        return calls.startWorkers(params, socket)
      },
      openDashboard: (socket) => this.sockets.openDashboard(socket, control.peer),
    }
    const control: Control = await Child.launch('control', program, handlers, this.stopping.signal)
    return control
  }

  private async claimDataDirectory(): Promise<void> {
    if (this.commands.listening) return
    this.settings.lock()
    await listenOnSocket(this.commands, this.settings.dataDir, 'supervisor.sock')
  }

  private async startControl(control: Control, generation: Generation, occasion: Occasion) {
    const { dataDir, options } = this.settings
    this.listener = { control, generation }
    control.patience = START_LIMIT_S
    const late = () => void control.kill("didn't start in time")
    const timer = setTimeout(late, START_LIMIT_S * 1000)
    const started = control.orFail(control.peer.call('start', { dataDir, options, occasion }))
    await started.finally(() => clearTimeout(timer))
    control.patience = SILENCE_LIMIT_S
  }

  /** Whether it is still alive. Either way, it has let go of the database. */
  private async stopControl(control: Control, successor: Greeting | null): Promise<boolean> {
    const timer = setTimeout(() => void control.kill("didn't stop in time"), STOP_LIMIT_MS)
    try {
      await control.peer.call('stop', { successor })
      return true
    } catch (error) {
      // It refuses if it can't make a way back from the successor's migrations, and serves on.
      if (successor && control.peer.isConnected) throw error
      await control.kill()
      return false
    } finally {
      clearTimeout(timer)
    }
  }

  private adopt(control: Control): void {
    this.control = control
    this.failure = null
    void control.exited.then((how) => {
      if (this.control !== control) return
      this.control = null
      return this.replaceControl(`The control process ${control.pid} ${how}.`)
    })
  }

  private async replaceControl(why: string): Promise<void> {
    const { signal } = this.stopping
    if (!signal.aborted) this.report(`${why} Starting another.`)
    for (let pause = 250; !signal.aborted && !this.control; pause *= 2) {
      await this.inTurn(() => this.startMissingControl()).catch(async (error: unknown) => {
        const failure = messageOf(error)
        if (failure !== this.failure && !signal.aborted) this.report(failure)
        this.failure = failure
        // A browser would wait for good.
        this.sockets.closeDashboard()
        await sleep(Math.min(pause, LONGEST_RETRY_MS), undefined, { signal }).catch(() => {})
      })
    }
  }

  /** A control process can be read only from the package. If that has changed, the workers follow. */
  private async startMissingControl(): Promise<void> {
    const { generation } = this
    if (this.control || !generation) return
    const programs = this.settings.installed()
    const [running, installed] = [generation.program.code, programs.worker.code]
    if (running && installed && !running.equals(installed)) return this.replaceAll(programs)
    const control = await this.launchControl(programs, generation)
    await this.startControl(control, generation, 'replacement')
    this.adopt(control)
  }

  private report(message: string): void {
    console.error(message)
    this.workers.log(message)
  }

  private obey(socket: Socket): void {
    const lines = createInterface({ input: socket }).on('error', () => {})
    // A client that says nothing must not keep the process alive.
    socket.on('error', () => {}).unref()
    lines.once('line', (line) => {
      this.answer(line).then(
        (answer) => socket.end(JSON.stringify(answer)),
        () => socket.destroy(),
      )
    })
  }

  private async answer(line: string): Promise<SupervisorAnswer> {
    const { type } = JSON.parse(line) as SupervisorRequest
    const error = type === 'restart' ? await this.restart() : this.failure
    return {
      version: this.control?.greeting.version ?? null,
      error,
      stopping: this.stopping.signal.aborted,
    }
  }

  /** Gives why it failed, or null. */
  private async restart(): Promise<string | null> {
    try {
      await this.inTurn(() => this.replaceAll(this.settings.installed()))
      return null
    } catch (error) {
      if (this.stopping.signal.aborted) return 'The server is stopping.'
      this.report(`The installed version can't start. ${messageOf(error)}`)
      return messageOf(error)
    }
  }
}
