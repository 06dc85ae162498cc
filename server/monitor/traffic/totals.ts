import { vhostLabel } from '../../model/label.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { addTally, emptyTally, type Tally } from '../../protocol/tally.ts'
import { MAIN_SERVER } from '../../protocol/traffic.ts'

const MOST_LABELS = 200

/** No host name holds a parenthesis. */
const [MAIN_LABEL, OTHER_LABEL] = ['(main)', '(other)']

/** The sums since the start, for Prometheus. A label is a name from the config, never a request's. */
export class Totals {
  readonly server = emptyTally()
  readonly bySite = new Map<string, Tally>()

  add(vhostId: string, tally: Tally, table: RoutingTable): void {
    addTally(this.server, tally)
    const vhost = table.vhost(vhostId)
    const own = vhost ? vhostLabel(vhost) : vhostId === MAIN_SERVER ? MAIN_LABEL : OTHER_LABEL
    const label = this.bySite.has(own) || this.bySite.size < MOST_LABELS ? own : OTHER_LABEL
    const sum = this.bySite.get(label) ?? emptyTally()
    addTally(sum, tally)
    this.bySite.set(label, sum)
  }

  /** Frees the labels of sites that are gone. Its cost grows with the config. */
  prune(table: RoutingTable): void {
    const labels = new Set([MAIN_LABEL, OTHER_LABEL, ...table.config().vhosts.map(vhostLabel)])
    for (const label of this.bySite.keys()) if (!labels.has(label)) this.bySite.delete(label)
  }
}
