import type { Config, ConfigChange, Vhost } from '../model/config.ts'
import { RoutingTable } from '../routing/table.ts'
import type { Snapshot } from '../store/config.ts'
import { changeOf, type Delta } from '../store/delta.ts'
import { indexAt } from '../model/vhost-order.ts'

/** Past this many vhosts, starting afresh costs less than changing entries one by one. */
const LARGE_CHANGE = 200

/** A table as it would be after a change. Valid until that table changes. */
export function tableAfter(table: RoutingTable, change: ConfigChange): RoutingTable {
  const fork = table.fork(change)
  const large = change.put.length + change.remove.length > LARGE_CHANGE
  return large ? RoutingTable.from(fork.config()) : fork
}

/** The newest stored config, held in memory so that a write reads nothing that it doesn't change. */
export class StoredConfig {
  readonly table: RoutingTable
  revision: number
  /** The revision that last changed the main server. */
  mainRevision: number
  private order: Vhost[]
  private readonly vhostRevisions: Map<string, number>

  constructor({ revision, config, mainRevision, vhostRevisions }: Snapshot) {
    this.table = RoutingTable.from(config)
    this.revision = revision
    this.mainRevision = mainRevision
    this.order = [...config.vhosts]
    this.vhostRevisions = vhostRevisions
  }

  /** In config order. It changes in place with each revision. */
  get vhosts(): readonly Vhost[] {
    return this.order
  }

  config(): Config {
    return { listeners: this.table.listeners, main: this.table.main, vhosts: [...this.order] }
  }

  /** The revision that last changed a vhost, or with null the main server. */
  revisionOf(id: string | null): number | undefined {
    return id === null ? this.mainRevision : this.vhostRevisions.get(id)
  }

  /** The table as it would be after a change. Valid until the next revision. */
  after(change: ConfigChange): RoutingTable {
    return tableAfter(this.table, change)
  }

  advance(revision: number, delta: Delta): void {
    this.table.apply(changeOf(delta))
    this.revision = revision
    if (delta.main) this.mainRevision = revision
    for (const [id, { after }] of delta.vhosts) {
      if (after) this.vhostRevisions.set(id, revision)
      else this.vhostRevisions.delete(id)
    }
    if (delta.vhosts.size > LARGE_CHANGE) this.order = this.table.config().vhosts
    else this.reorder(delta)
  }

  private reorder({ vhosts }: Delta): void {
    const { order } = this
    for (const [id, { before, after }] of vhosts) {
      if (before) {
        let index = indexAt(order, before.position)
        while (index < order.length && order[index]?.id !== id) index++
        order.splice(index, 1)
      }
      if (after) order.splice(indexAt(order, after.position), 0, after)
    }
  }
}
