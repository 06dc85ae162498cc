import type { ConfigChange, Listener, MainServer, Vhost } from '../model/config.ts'
import { isSame } from '../model/same.ts'

export interface Versions<Part> {
  before: Part
  after: Part
}

/** A change with what it replaces, so that it can be shown, undone and joined to the next. */
export interface Delta {
  listeners?: Versions<Listener[]>
  main?: Versions<MainServer>
  /** By id. Null is a vhost that isn't there. */
  vhosts: Map<string, Versions<Vhost | null>>
}

interface Base {
  listeners: Listener[]
  main: MainServer
  vhost(id: string): Vhost | undefined
}

/** What a change alters in a config. Parts that it leaves as they are don't appear. */
export function deltaOf(base: Base, { listeners, main, put, remove }: ConfigChange): Delta {
  const vhosts: Delta['vhosts'] = new Map()
  for (const id of remove) vhosts.set(id, { before: base.vhost(id) ?? null, after: null })
  for (const after of put) vhosts.set(after.id, { before: base.vhost(after.id) ?? null, after })
  return withoutUnchanged({
    listeners: listeners && { before: base.listeners, after: listeners },
    main: main && { before: base.main, after: main },
    vhosts,
  })
}

export function changeOf({ listeners, main, vhosts }: Delta): ConfigChange {
  const change: ConfigChange = { put: [], remove: [] }
  if (listeners) change.listeners = listeners.after
  if (main) change.main = main.after
  for (const [id, { after }] of vhosts) {
    if (after) change.put.push(after)
    else change.remove.push(id)
  }
  return change
}

export function isEmpty({ listeners, main, vhosts }: Delta): boolean {
  return !listeners && !main && vhosts.size === 0
}

export function reversed({ listeners, main, vhosts }: Delta): Delta {
  const swap = <Part>({ before, after }: Versions<Part>) => ({ before: after, after: before })
  return {
    listeners: listeners && swap(listeners),
    main: main && swap(main),
    vhosts: new Map([...vhosts].map(([id, versions]) => [id, swap(versions)])),
  }
}

/** One delta that does what these do in turn. */
export function joined(deltas: readonly Delta[]): Delta {
  const follow = <Part>(first: Versions<Part> | undefined, next: Versions<Part>) =>
    first ? { before: first.before, after: next.after } : next
  const sum: Delta = { vhosts: new Map() }
  for (const { listeners, main, vhosts } of deltas) {
    if (listeners) sum.listeners = follow(sum.listeners, listeners)
    if (main) sum.main = follow(sum.main, main)
    for (const [id, versions] of vhosts) sum.vhosts.set(id, follow(sum.vhosts.get(id), versions))
  }
  return withoutUnchanged(sum)
}

function withoutUnchanged({ listeners, main, vhosts }: Delta): Delta {
  const differs = ({ before, after }: Versions<unknown>) => !isSame(before, after)
  return {
    listeners: listeners && differs(listeners) ? listeners : undefined,
    main: main && differs(main) ? main : undefined,
    vhosts: new Map([...vhosts].filter(([, versions]) => differs(versions))),
  }
}
