import { join } from 'node:path'
import { serial } from '../model/serial.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { Deployment } from '../deployment/deployment.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import type { Files } from '../directives/files.ts'
import type { Database } from '../store/database.ts'
import { issuePlanned } from './plans.ts'
import { Renewals } from './renewals.ts'
import { CertificateStore } from './store.ts'
import { Usage } from './usage.ts'

/** What a data directory's certificates share. */
export class Certificates {
  /** Every change to a certificate takes its turn here. No authority is waited for in a turn. */
  readonly inTurn = serial()
  readonly store: CertificateStore
  readonly usage: Usage
  /** Set while this process serves the sites. */
  renewals?: Renewals
  /** The certificate file that the dashboard is served with. */
  dashboardFile: string | null = null

  constructor(
    dataDir: string,
    readonly database: Database,
    readonly stored: StoredConfig,
    readonly deployment: Deployment,
    readonly announcer: Announcer,
    readonly files: Files,
  ) {
    this.usage = new Usage(stored, database)
    this.store = new CertificateStore(join(dataDir, 'certificates'), () => this.changed())
  }

  changed(): void {
    this.announcer.announce('certificates')
    this.renewals?.wake()
  }

  /** It never fails, since the revision that names them is stored by now. */
  async issuePlanned(): Promise<void> {
    try {
      if ((await this.store.plans()).size === 0) return
      const made = await this.inTurn(() =>
        issuePlanned(this.store, this.usage, this.renewals?.dnsHook !== null),
      )
      if (made) await this.announcer.filesChanged('certificates')
    } catch (error) {
      console.error("Can't make a planned certificate:", error)
    }
  }

  /** From now on, certificates are ordered, renewed and kept in step with their sites. */
  start(dnsHook: string | null): void {
    if (this.deployment.pool) this.renewals = new Renewals(this, dnsHook)
  }

  async stop(): Promise<void> {
    await this.renewals?.stop()
    await this.inTurn(async () => {})
  }
}
