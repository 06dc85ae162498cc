import type { Sampled } from '../analysis/impact/replay.ts'
import type { Surroundings } from '../analysis/surroundings.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { Deployment } from '../deployment/deployment.ts'
import { StoredConfig } from '../deployment/stored-config.ts'
import { commitRevision, loadSnapshot, revisionsAfter } from '../store/config.ts'
import type { Database } from '../store/database.ts'
import { joined } from '../store/delta.ts'
import { serial } from '../model/serial.ts'
import { Analyzer } from './analyzer/analyzer.ts'

const FIRST_LISTENER = '127.0.0.1:8080'
const POLL_MS = 250

/** The stored config, with a first revision if the store has none. */
export async function loadStoredConfig(database: Database): Promise<StoredConfig> {
  const snapshot = await loadSnapshot(database)
  if (snapshot.revision > 0) return new StoredConfig(snapshot)
  await commitRevision(database, {
    id: 1,
    author: 'Hostyard',
    message: `Listen on ${FIRST_LISTENER}`,
    delta: { listeners: { before: [], after: [{ address: FIRST_LISTENER }] }, vhosts: new Map() },
  })
  return new StoredConfig(await loadSnapshot(database))
}

/** Owns the order in which the config changes. The write path, drafts, history and pins go by it. */
export class Changes {
  /** Everything that changes the config, or mustn't see it change, takes its turn here. */
  readonly inTurn = serial()
  /** Runs once a revision is stored, to make the files that it names before it is served. */
  beforeSwap?: () => Promise<void>
  readonly analyzer: Analyzer
  private poll?: NodeJS.Timeout
  private stopped = false

  constructor(
    readonly dataDir: string,
    readonly database: Database,
    readonly stored: StoredConfig,
    readonly deployment: Deployment,
    readonly announcer: Announcer,
    readonly surroundings: () => Surroundings,
    /** The sample of real requests that a review replays. */
    readonly recentRequests: () => Promise<Sampled[]>,
  ) {
    this.analyzer = new Analyzer(stored, surroundings)
  }

  /** From now on, takes in the revisions that other processes store. */
  start(): void {
    if (this.stopped) return
    this.analyzer.start()
    this.poll = setTimeout(() => {
      this.inTurn(() => this.catchUp())
        .catch((error: unknown) => console.error("Can't read new revisions:", error))
        .finally(() => this.start())
    }, POLL_MS)
  }

  stop(): void {
    this.stopped = true
    clearTimeout(this.poll)
    this.analyzer.stop()
  }

  /** Takes in what other processes have stored. The caller must hold the turn. */
  async catchUp(): Promise<void> {
    const { stored, deployment, announcer } = this
    const revisions = await revisionsAfter(this.database, stored.revision)
    if (revisions.length === 0) return
    for (const { revision, delta } of revisions) stored.advance(revision, delta)
    await deployment.swap(joined(revisions.map(({ delta }) => delta)))
    announcer.announce('config')
  }
}
