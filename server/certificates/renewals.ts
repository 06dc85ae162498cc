import type { Listener } from '../model/config.ts'
import type { ChangeEvent } from '../model/status.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { Usage } from './usage.ts'
import { readAccount } from './acme/account.ts'
import { ChallengeResponder } from './acme/challenges.ts'
import { attempt, type Issuing } from './attempt.ts'
import { followSites } from './follow-sites.ts'
import { saveIssued } from './local-issue.ts'
import { issuePlanned } from './plans.ts'
import { nextAttempt } from './schedule.ts'

const MOST_AT_ONCE = 4
/** A timer knows nothing of a clock that was set, or of a machine that slept. */
const LONGEST_SLEEP_MS = 60_000

/** Issues each certificate when it is due, for as long as the server runs. */
export class Renewals {
  readonly running = new Map<string, Promise<void>>()
  private readonly responder: ChallengeResponder
  private readonly ending = new AbortController()
  private timer?: NodeJS.Timeout
  private wakesAt = Infinity
  private listeners: Listener[] | null = null

  constructor(
    private readonly certificates: Issuing & { usage: Usage; announcer: Announcer },
    readonly dnsHook: string | null,
  ) {
    this.responder = new ChallengeResponder(certificates.deployment, dnsHook)
    certificates.announcer.events.on('change', ({ topic }: ChangeEvent) => {
      if (topic === 'config') this.follow()
    })
    this.inBackground(() => this.replaceLostFiles())
    this.follow()
    this.wake()
  }

  follow(): void {
    this.inBackground(() => this.followConfig())
  }

  /** Looks for what is due, after this delay at the latest. */
  wake(delay = 0): void {
    if (performance.now() + delay >= this.wakesAt) return
    this.wakesAt = performance.now() + delay
    clearTimeout(this.timer)
    this.timer = setTimeout(() => {
      this.wakesAt = Infinity
      this.wake(LONGEST_SLEEP_MS)
      this.inBackground(() => this.startDue())
    }, delay).unref()
  }

  /** Gives up the orders in progress, and cleans up their challenges. */
  async stop(): Promise<void> {
    this.ending.abort()
    clearTimeout(this.timer)
    await Promise.all(this.running.values())
  }

  private inBackground(work: () => Promise<void>): void {
    this.certificates
      .inTurn(async () => (this.ending.signal.aborted ? undefined : work()))
      .catch((error: unknown) => console.error("Can't check the certificates for renewal:", error))
  }

  private async startDue(): Promise<void> {
    const { certificates, responder, running } = this
    const { store } = certificates
    const context = {
      certificates,
      responder,
      signal: this.ending.signal,
      account: await readAccount(store.folder),
    }
    for (const [id, record] of await store.records()) {
      if (running.has(id) || (record.source === 'acme' && !context.account)) continue
      const wait = nextAttempt(record) - Date.now()
      if (wait > 0) {
        this.wake(wait)
        continue
      }
      if (running.size >= MOST_AT_ONCE || context.signal.aborted) return
      const finish = () => {
        running.delete(id)
        certificates.announcer.announce('certificates')
        this.wake()
      }
      running.set(id, attempt(context, id, record).finally(finish))
      certificates.announcer.announce('certificates')
    }
  }

  private async followConfig(): Promise<void> {
    const { store, usage, deployment } = this.certificates
    // Another process may have stored the revision, or making them may have failed.
    await issuePlanned(store, usage, this.dnsHook !== null)
    await followSites(store, usage, this.dnsHook !== null)
    const { listeners } = deployment.stored.table
    const before = this.listeners ?? listeners
    this.listeners = listeners
    if (listeners === before) return
    for (const [id, record] of await store.records()) {
      if (record.lastAttempt?.failure?.cause !== 'port-closed') continue
      await store.save(id, { ...record, retryAt: 0 })
    }
  }

  private async replaceLostFiles(): Promise<void> {
    const { store } = this.certificates
    for (const [id, record] of await store.records()) {
      if (record.source !== 'upload' && !store.hasFiles(id)) await saveIssued(store, id, record)
    }
  }
}
