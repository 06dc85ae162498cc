import { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { machineIps, type Surroundings } from '../analysis/surroundings.ts'
import type { Files } from '../directives/files.ts'
import type { ChangeEvent } from '../model/status.ts'
import { diskFiles } from '../routing/disk-files.ts'
import { commitRevision, loadSnapshot, revisionsAfter } from '../store/config.ts'
import { openDatabase, type Database } from '../store/database.ts'
import { serial } from '../store/serial.ts'
import { Certificates } from '../certificates/certificates.ts'
import { recallCgi } from '../deployment/cgi-mark.ts'
import { loadEditorFolders } from '../people/editor-folders.ts'
import { Deployment, type WorkerOptions } from '../deployment/deployment.ts'
import { rehearseChange } from './rehearsal.ts'
import { StoredConfig } from '../deployment/stored-config.ts'

const FIRST_LISTENER = '127.0.0.1:8080'
const POLL_MS = 250
/** No process's view of the disk is older than this. */
const FILE_CACHE_MS = 100

/** One data directory, opened: by a server, or by a command when no server runs. */
export class Control {
  /** Everything that changes the config, or mustn't see it change, takes its turn here. */
  readonly inTurn = serial()
  readonly events = new EventEmitter<{ change: [ChangeEvent] }>().setMaxListeners(0)
  readonly certificates: Certificates
  /** Set while this process serves the sites. */
  deployment?: Deployment
  private readonly files: Files
  private poll?: NodeJS.Timeout
  private closed = false

  private constructor(
    readonly dataDir: string,
    readonly database: Database,
    readonly stored: StoredConfig,
  ) {
    this.files = diskFiles({ hidden: [dataDir] })
    this.certificates = new Certificates(this)
  }

  /** `dataDir` must be absolute. */
  static async open(dataDir: string): Promise<Control> {
    const database = await openDatabase(dataDir)
    recallCgi(dataDir)
    await loadEditorFolders(database)
    let snapshot = await loadSnapshot(database)
    if (snapshot.revision === 0) {
      await commitRevision(database, {
        id: 1,
        author: 'Hostyard',
        message: `Listen on ${FIRST_LISTENER}`,
        delta: {
          listeners: { before: [], after: [{ address: FIRST_LISTENER }] },
          vhosts: new Map(),
        },
      })
      snapshot = await loadSnapshot(database)
    }
    return new Control(dataDir, database, new StoredConfig(snapshot))
  }

  surroundings(): Surroundings {
    return { files: this.files, localIps: machineIps() }
  }

  announce(topic: ChangeEvent['topic']): void {
    this.events.emit('change', { topic, revision: this.stored.revision })
  }

  /** Resolves once what was just written to the disk is what requests get. */
  async filesChanged(topic: 'files' | 'passwords' | 'certificates'): Promise<void> {
    await sleep(FILE_CACHE_MS)
    this.announce(topic)
  }

  /** Starts the workers, and from then on follows revisions that other processes store. */
  async serve(options: Omit<WorkerOptions, 'dataDir'>): Promise<void> {
    await this.inTurn(async () => {
      const deployment = new Deployment(this.stored, this.files)
      await deployment.start({ ...options, dataDir: this.dataDir })
      this.deployment = deployment
      // It only saves time, so no fault in it may keep the sites from starting.
      await rehearseChange(this).catch(() => undefined)
    })
    this.pollSoon()
  }

  /** Takes in what other processes have stored. The caller must hold the turn. */
  async catchUp(): Promise<void> {
    const { stored, deployment } = this
    const revisions = await revisionsAfter(this.database, stored.revision)
    for (const { revision, delta } of revisions) {
      stored.advance(revision, delta)
      deployment?.fallBehind(delta)
    }
    const notLive = deployment?.notLive
    await deployment?.catchUp()
    if (revisions.length > 0) this.announce('config')
    if (notLive !== deployment?.notLive) this.announce('status')
  }

  async close(): Promise<void> {
    this.closed = true
    clearTimeout(this.poll)
    await this.certificates.close()
    await this.inTurn(async () => {
      this.deployment?.healthChecker?.stop()
      await this.deployment?.pool?.stop()
      await this.database.close()
    })
  }

  private pollSoon(): void {
    if (this.closed) return
    this.poll = setTimeout(() => {
      this.inTurn(() => this.catchUp())
        .catch((error: unknown) => console.error("Can't read new revisions:", error))
        .finally(() => this.pollSoon())
    }, POLL_MS)
  }
}
