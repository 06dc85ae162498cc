import { join } from 'node:path'
import { serial } from '../store/serial.ts'
import type { Control } from '../control/control.ts'
import { Renewals } from './renewals.ts'
import { Shelf } from './store.ts'
import { Usage } from './usage.ts'

/** What a data directory's certificates share. */
export class Certificates {
  /** Every change to a certificate takes its turn here. No authority is waited for in a turn. */
  readonly inTurn = serial()
  readonly shelf: Shelf
  readonly usage: Usage
  /** Set while this process serves the sites. */
  renewals?: Renewals
  /** The certificate file that the dashboard is served with. */
  dashboardFile: string | null = null

  constructor(private readonly control: Control) {
    this.usage = new Usage(control)
    this.shelf = new Shelf(join(control.dataDir, 'certificates'), () => this.changed())
  }

  changed(): void {
    this.control.announce('certificates')
    this.renewals?.wake()
  }

  /** From now on, certificates are ordered, renewed and kept in step with their sites. */
  lookAfter(dnsHook: string | null): void {
    const pool = this.control.deployment?.pool
    if (pool) this.renewals = new Renewals(this.control, pool, dnsHook)
  }

  async close(): Promise<void> {
    await this.renewals?.stop()
    await this.inTurn(async () => {})
  }
}
