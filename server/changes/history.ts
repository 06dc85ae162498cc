import { Clashes } from '../merge/clashes.ts'
import { mergeConfig } from '../merge/config.ts'
import { missingListeners } from '../model/address.ts'
import type { Choices } from '../model/clash.ts'
import { configAfter, type Config, type Listener } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import type { Difference, Revision } from '../model/revision.ts'
import { changeOf } from '../store/delta.ts'
import { deltaBetween, findRevision, listRevisions, serverDeltaBetween } from '../store/history.ts'
import type { Changes } from './changes.ts'
import { differenceOf } from './difference.ts'
import { changeForEdits } from './edits.ts'
import { notFound } from '../model/refusal.ts'
import { indexAt } from '../model/vhost-order.ts'
import { write, type Proposal, type WriteOptions } from './write.ts'

const LONGEST_MESSAGE = 500

export function pageOfRevisions(changes: Changes, query: Parameters<typeof listRevisions>[1]) {
  return listRevisions(changes.database, query)
}

export async function getRevision(changes: Changes, id: number): Promise<Revision> {
  const revision = await findRevision(changes.database, id)
  if (!revision) throw notFound(`revision ${id}`)
  return revision
}

/** Revision 0 is the empty config before the first. */
export async function compareRevisions(
  { database, stored }: Changes,
  range: { from: number; to: number; vhostId?: string },
): Promise<Difference> {
  const newest = Math.max(range.from, range.to)
  if (newest > stored.revision) throw notFound(`revision ${newest}`)
  const { main, listeners } = stored.table
  const since = await serverDeltaBetween(database, stored.revision, newest)
  const then = { main: since.main?.after ?? main, listeners: since.listeners?.after ?? listeners }
  return differenceOf(await deltaBetween(database, range), then)
}

/** The whole config after a revision. The caller must hold the turn. */
export async function configAt({ database, stored }: Changes, revision: number): Promise<Config> {
  const delta = await deltaBetween(database, { from: stored.revision, to: revision })
  return configAfter(stored.config(), changeOf(delta))
}

/** Reverts one revision, or what it did to one vhost, by merging its reverse with all that came after. */
export function undoRevision(
  changes: Changes,
  options: WriteOptions,
  { id, vhostId, choices }: { id: number; vhostId?: string; choices?: Choices },
) {
  return write(changes, options, async () => {
    const { message } = await getRevision(changes, id)
    const reverse = await deltaBetween(changes.database, { from: id, to: id - 1, vhostId })
    const base = await configAt(changes, id)
    const mine = configAfter(base, changeOf(reverse))
    const clashes = new Clashes(choices)
    const theirs = changes.stored.config()
    const change = mergeConfig({ base, mine, theirs }, clashes)
    change.listeners = withListenersInUse(configAfter(theirs, change), theirs.listeners, mine)
    clashes.refuseOpen(`Later revisions changed the same lines as revision ${id}.`)
    return { change, message: `Undo revision ${id}: ${message}`.slice(0, LONGEST_MESSAGE) }
  })
}

/** An undo keeps a listener that it would remove, if a site has taken an address on it since. */
function withListenersInUse(undone: Config, stored: Listener[], before: Config): Listener[] {
  const has = (listeners: Listener[], one: Listener) =>
    listeners.some(({ address }) => address === one.address)
  const had = new Map(before.vhosts.map(({ id, addresses }) => [id, addresses]))
  const taken = undone.vhosts.flatMap(({ id, addresses }) =>
    addresses.filter((address) => !had.get(id)?.includes(address)),
  )
  const unreached = (listeners: Listener[]) => missingListeners(taken, listeners).length
  return stored.reduce((kept, one, index) => {
    if (has(kept, one) || unreached([...kept, one]) === unreached(kept)) return kept
    return kept.toSpliced(index, 0, one)
  }, undone.listeners)
}

/** Makes the config, or one vhost, what it was after a revision. */
export function rollBack(changes: Changes, options: WriteOptions, to: number, vhostId?: string) {
  return write(changes, options, async () => {
    await getRevision(changes, to)
    if (vhostId !== undefined) return proposeOldVhost(changes, to, vhostId)
    const delta = await deltaBetween(changes.database, { from: changes.stored.revision, to })
    return { change: changeOf(delta), message: `Roll back to revision ${to}` }
  })
}

/** The others have moved on, so a vhost keeps its present place, or takes one near its old one. */
async function proposeOldVhost(changes: Changes, to: number, id: string): Promise<Proposal> {
  const { database, stored } = changes
  const current = stored.table.vhost(id)
  const delta = await deltaBetween(database, { from: stored.revision, to, vhostId: id })
  const old = delta.vhosts.has(id) ? delta.vhosts.get(id)?.after : current
  if (!old && !current) throw notFound(`vhost with the id ${id}, now or in revision ${to}`)
  const message = `Roll ${vhostLabel(old ?? current ?? null)} back to revision ${to}`
  if (!old) return { message, change: { put: [], remove: [id] } }

  const { id: _, position, ...fields } = old
  const before = stored.vhosts[indexAt(stored.vhosts, position)]?.id
  const change = changeForEdits(stored, [
    current ? { kind: 'update', id, patch: fields } : { kind: 'create', id, vhost: fields, before },
  ])
  return { message, change }
}
