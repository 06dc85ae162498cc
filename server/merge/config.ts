import { generateVhost } from '../apache/generate.ts'
import type { Config, ConfigChange, Listener, Vhost } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import { fitPositions } from '../model/positions.ts'
import { isSame } from '../model/same.ts'
import { commentLines } from '../syntax/print.ts'
import { mapSides, type Clashes, type Sides } from './clashes.ts'
import { mergeFields } from './fields.ts'
import { mergeList } from './list.ts'

const contentOf = (vhost: Vhost | undefined) => vhost && { ...vhost, position: 0 }

function printListener({ address, protocol = '', comment }: Listener): string {
  return [...commentLines(comment), `Listen ${address} ${protocol}`.trim()].join('\n')
}

function mergeListeners(sides: Sides<Listener[]>, clashes: Clashes): Listener[] {
  const { base, mine, theirs } = sides
  if (isSame(base, mine)) return theirs
  if (isSame(base, theirs)) return mine
  const join = (base: Listener, mine: Listener | null, theirs: Listener | null) =>
    clashes.value({ base, mine, theirs }, printListener)
  const signs = [({ address }: Listener) => address]
  const merged = mergeList(sides, { key: printListener, signs, join }, clashes)
  return [...new Map(merged.map((listener) => [listener.address, listener])).values()]
}

export function mergeVhost(sides: Sides<Vhost | undefined>, clashes: Clashes): Vhost | undefined {
  const { base, mine, theirs } = sides
  if (base === mine) return theirs
  const inside = clashes.inside(vhostLabel(theirs ?? mine ?? base ?? null))
  if (base && mine && theirs) return mergeFields({ base, mine, theirs }, inside)
  const kept = inside.value(mapSides(sides, contentOf), (vhost) => generateVhost(vhost).trimEnd())
  return kept && { ...kept, position: (theirs ?? mine ?? kept).position }
}

/** Joins two edits of the whole config, in which a vhost keeps its id. Gives what changes in theirs. */
export function mergeConfig(sides: Sides<Config>, clashes: Clashes): ConfigChange {
  const inMain = clashes.inside(vhostLabel(null))
  const listeners = mergeListeners(
    mapSides(sides, (config) => config.listeners),
    inMain,
  )
  const main = mergeFields(
    mapSides(sides, (config) => config.main),
    inMain,
  )

  const byId = mapSides(sides, ({ vhosts }) => new Map(vhosts.map((vhost) => [vhost.id, vhost])))
  const vhosts = new Map<string, Vhost>()
  for (const id of new Set([...byId.theirs.keys(), ...byId.mine.keys()])) {
    const merged = mergeVhost(
      mapSides(byId, (all) => all.get(id)),
      clashes,
    )
    if (merged) vhosts.set(id, merged)
  }

  const order = orderOf(byId, vhosts, clashes)
  const positions = fitPositions(order.map(({ position }) => position))
  const put = order.flatMap((vhost, index) => {
    const placed = { ...vhost, position: positions[index] ?? vhost.position }
    const stored = byId.theirs.get(vhost.id)
    return vhost === stored && placed.position === stored.position ? [] : placed
  })
  return { listeners, main, put, remove: [...byId.theirs.keys()].filter((id) => !vhosts.has(id)) }
}

/** The merged vhosts in config order. One that only my side has moved takes its position there. */
function orderOf(byId: Sides<Map<string, Vhost>>, merged: Map<string, Vhost>, clashes: Clashes) {
  // A vhost that one side deleted, and a choice has kept, stands on that side where it stood.
  const listOf = (side: Map<string, Vhost>) => {
    const kept = [...byId.base.values()].filter(({ id }) => merged.has(id) && !side.has(id))
    return [...side.values(), ...kept].sort((a, b) => a.position - b.position)
  }
  const rules = {
    key: ({ id }: Vhost) => id,
    stayed: (old: Vhost, next: Vhost) => old.position === next.position,
    join: (base: Vhost) => base,
    name: (vhost: Vhost) => vhostLabel(vhost),
  }
  const listed = mergeList(mapSides(byId, listOf), rules, clashes.inside('the order of the sites'))
  return [...new Set(listed.map(({ id }) => id))].flatMap((id) => {
    const vhost = merged.get(id)
    const { base, mine, theirs } = mapSides(byId, (all) => all.get(id)?.position)
    if (!vhost || mine === undefined || mine === base || theirs !== base) return vhost ?? []
    return { ...vhost, position: mine }
  })
}
