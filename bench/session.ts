import { chmodSync, mkdirSync, mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { childrenOf as hostyardChildren } from '../test/support/processes.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { writeCertificates } from './certificates.ts'
import { writeRoots, type Fixture } from './fixture.ts'
import { childrenOf, residentMegabytes, SERVER_CORE, startOn } from './processes.ts'
import type { Entry, Results, ServerName } from './results.ts'
import type { Contender, Prepared, Seat } from './servers/contender.ts'

export interface Entrant<Ready extends Prepared = Prepared> extends Seat {
  prepared: Ready
  pid: number
  /** When its process was started, by `performance.now()`. */
  startedAt: number
  stop(): Promise<void>
}

export interface Workload {
  name: string
  title: string
  /** Workloads of one group run side by side, and their rounds are interleaved. */
  group?: string
  /** Who takes part. By default, every server that is able to. */
  servers?: ServerName[]
  /** Makes the sites, and starts what stands behind them. */
  setUp(session: Session): Promise<Fixture>
  /** Yields wherever the other servers should have their turn. */
  measure(contender: Contender, seat: Seat, session: Session): AsyncGenerator<void>
}

const RUN = new Date().toISOString()

/** The files and processes of one group of workloads. */
export class Session {
  readonly www: string
  private readonly stops: (() => Promise<void>)[] = []

  constructor(private readonly folder: string) {
    this.www = join(folder, 'www')
  }

  /** Open to all, since some servers work as another user. */
  newFolder(): string {
    const folder = mkdtempSync(join(this.folder, 'server-'))
    mkdirSync(join(folder, 'cache'))
    chmodSync(join(folder, 'cache'), 0o777)
    chmodSync(folder, 0o755)
    return folder
  }

  async sites(settings: Omit<Fixture, 'www'>): Promise<Fixture> {
    const fixture = { ...settings, www: this.www }
    writeRoots(fixture)
    if (fixture.tls) await writeCertificates(fixture)
    return fixture
  }

  async seat(fixture: Fixture, { samples }: Entry): Promise<Seat> {
    const record = (measure: string, value: number) =>
      void (samples[measure] ??= []).push(Number(value.toFixed(2)))
    return { fixture, record, folder: this.newFolder(), port: await unusedPort() }
  }

  async start<Ready extends Prepared>(seat: Seat, prepared: Ready): Promise<Entrant<Ready>> {
    const startedAt = performance.now()
    const server = this.own(await startOn(SERVER_CORE, prepared.command, seat.port))
    return { ...seat, ...server, prepared, startedAt }
  }

  own<Running extends { stop(): Promise<void> }>(running: Running): Running {
    this.stops.push(() => running.stop())
    return running
  }

  async close(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) await stop()
  }
}

export function newEntry({ workloads }: Results, workload: string, server: ServerName): Entry {
  return ((workloads[workload] ??= {})[server] = { run: RUN, samples: {} })
}

export function recordMemory({ pid, record }: Entrant): void {
  // Hostyard's main process is its control process, and the first one only supervises.
  const [control] = hostyardChildren(pid, 'control')
  const workers = childrenOf(pid).filter((child) => child !== control)
  if (control) record('Supervisor, MB', residentMegabytes([pid]))
  record('Main process, MB', residentMegabytes([control ?? pid]))
  if (workers.length > 0) record('Worker, MB', residentMegabytes(workers))
}
