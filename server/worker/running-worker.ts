import { setImmediate as pause, setTimeout as sleep } from 'node:timers/promises'
import type { Config, ConfigChange } from '../model/config.ts'
import { blankMainServer } from '../model/defaults.ts'
import type { Peer } from '../protocol/peer.ts'
import { readSnapshot } from '../protocol/snapshot.ts'
import type { CallsFromWorker } from '../protocol/supervision.ts'
import { environmentTopic, keyFilesTopic, revisionTopic, swapTopic } from '../protocol/workers.ts'
import { wholeConfigTopic, type WorkerStart } from '../protocol/workers.ts'
import { keepPairs } from '../routing/tls/last-good-pairs.ts'
import { Channel } from './channel.ts'
import { compileLarge } from './compile-ahead.ts'
import { createContext, type WorkerContext } from './context.ts'
import { KeyFileReader } from './key-files.ts'
import { ListenerSet } from './listeners/listener-set.ts'
import { runAs } from './run-as.ts'

const DRAIN_LIMIT_MS = 10_000
const FLUSH_LIMIT_MS = 1000

/** A worker from its start: it serves the snapshot's config, and follows the control process from there. */
export class RunningWorker {
  readonly channel: Channel
  readonly context: WorkerContext
  readonly listeners: ListenerSet
  /** Null until it has a config. */
  private revision: number | null

  constructor({ settings, fromSnapshot }: WorkerStart, supervisor: Peer<CallsFromWorker>) {
    const snapshot = fromSnapshot ? readSnapshot(settings.dataDir) : null
    const config = snapshot?.config ?? { listeners: [], main: blankMainServer(), vhosts: [] }
    const channel = (this.channel = new Channel(supervisor))
    const context = (this.context = createContext(settings, config, channel))
    this.listeners = new ListenerSet(context)
    this.revision = snapshot?.revision ?? null
    this.follow()
    for (const [topic, sent] of Object.entries(snapshot?.shared ?? {})) channel.take(topic, sent)
    if (settings.user) {
      context.keyFiles.update(new KeyFileReader(context.environment.data).read(config))
      runAs(settings.user, settings.dataDir)
    }
    void keepPairs(context.table, context.environment, config.vhosts)
    void compileLarge(config.main, config.vhosts, context.slices)
  }

  /** Resolves when its connections have ended, and their requests are logged. */
  async leave(hurry: boolean): Promise<void> {
    const drained = this.listeners.shutDown(hurry)
    await (hurry ? Promise.race([drained, sleep(DRAIN_LIMIT_MS)]) : drained)
    // A response is logged when its connection closes.
    await this.listeners.cutOff()
    await pause()
    await Promise.race([this.context.records.flush(), sleep(FLUSH_LIMIT_MS)])
  }

  private follow(): void {
    const { channel } = this
    const { environment, keyFiles } = this.context
    channel.replyTo(environmentTopic, (data) => void Object.assign(environment.data, data))
    channel.replyTo(keyFilesTopic, (changes) => keyFiles.update(changes))
    channel.replyTo(revisionTopic, () => this.revision)
    channel.replyTo(swapTopic, async ({ from, revision, change }) => {
      // The old table serves meanwhile, and a new control process may move it on.
      if (from === this.revision) await this.compileFor(change)
      if (from === this.revision) this.apply(revision, change)
      return this.revision
    })
    channel.replyTo(wholeConfigTopic, ({ revision, config }) => {
      if (revision !== this.revision) this.apply(revision, this.changeTo(config))
    })
  }

  private compileFor({ main, put, remove }: ConfigChange): Promise<void> {
    const { table, slices } = this.context
    if (!main) return compileLarge(table.main, put, slices)
    const replaced = new Set([...remove, ...put.map(({ id }) => id)])
    const kept = table.config().vhosts.filter(({ id }) => !replaced.has(id))
    return compileLarge(main, [...put, ...kept], slices)
  }

  private apply(revision: number, change: ConfigChange): void {
    const { table, environment } = this.context
    table.apply(change)
    this.revision = revision
    void keepPairs(table, environment, change.put)
    if (change.listeners) this.listeners.followTable()
  }

  /** What is the same stays compiled. */
  private changeTo({ listeners, main, vhosts }: Config): ConfigChange {
    const { table } = this.context
    const differs = (a: unknown, b: unknown) => JSON.stringify(a) !== JSON.stringify(b)
    const ids = new Set(vhosts.map(({ id }) => id))
    return {
      listeners,
      ...(differs(main, table.main) && { main }),
      put: vhosts.filter((vhost) => differs(vhost, table.vhost(vhost.id))),
      remove: table.config().vhosts.flatMap(({ id }) => (ids.has(id) ? [] : id)),
    }
  }
}
