import { formatAddress, parseListenAddress } from '../model/address.ts'
import type { ConfigChange, Listener, MainServer, Vhost } from '../model/config.ts'
import { withVhostDefaults } from '../model/defaults.ts'
import { isPatching, subjectOf, type Edit } from '../model/edit.ts'
import { newId } from '../model/id.ts'
import { fieldsUnder } from '../model/same.ts'
import type { RoutingTable } from '../routing/table.ts'
import { refuseMistyped } from './mistyped.ts'
import { invalid } from '../model/refusal.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import { placeAt } from '../model/vhost-order.ts'

/** What these edits, made in order, change. Refuses an edit of something that isn't there. */
export function changeForEdits(stored: StoredConfig, edits: readonly Edit[]): ConfigChange {
  const edited = new EditedConfig(stored)
  for (const [index, edit] of edits.entries()) edited.apply(edit, `edits.${index}`)
  return edited.change()
}

/**
 * Gives each patch the fields that it was worked out from, so that it changes only its own lines,
 * however late it is applied.
 */
export function withBases(table: RoutingTable, edits: readonly Edit[]): Edit[] {
  const edited = new Map<string | null, MainServer>()
  return edits.map((edit) => {
    if (!isPatching(edit)) return edit
    const id = subjectOf(edit)
    const fields = edited.get(id) ?? (id === null ? table.main : table.vhost(id))
    if (!fields) return edit
    edited.set(id, { ...fields, ...edit.patch })
    return { ...edit, base: edit.base ?? fieldsUnder(edit.patch, fields) }
  })
}

/** A proposal, with `withBases` done to its edits. */
export function based<Plan extends { edits: Edit[] }>(table: RoutingTable, plan: Plan): Plan {
  return { ...plan, edits: withBases(table, plan.edits) }
}

export function canonicalListener(text: string): string {
  const address = parseListenAddress(text)
  return address ? formatAddress(address) : text
}

/** The stored config with edits laid over it, each of which replaces the fields that it names. */
export class EditedConfig {
  private listeners?: Listener[]
  private main?: MainServer
  /** Null marks a deleted vhost. */
  private readonly vhosts = new Map<string, Vhost | null>()
  private lastPosition: number

  constructor(private readonly stored: StoredConfig) {
    this.lastPosition = stored.vhosts.at(-1)?.position ?? 0
  }

  apply(edit: Edit, at: string): void {
    const listeners = this.listeners ?? this.stored.table.listeners
    switch (edit.kind) {
      case 'create': {
        const id = edit.id ?? newId()
        if (this.find(id)) throw invalid([{ field: `${at}.id`, message: `${id} is in use.` }])
        refuseMistyped(edit.vhost)
        const vhost = { ...withVhostDefaults(edit.vhost), id, position: 0 }
        return this.place(vhost, edit.before ?? null, at)
      }
      case 'update':
        refuseMistyped(edit.patch, this.stored.table.vhost(edit.id))
        return this.put({ ...this.need(edit.id, `${at}.id`), ...edit.patch })
      case 'delete':
        return void this.vhosts.set(this.need(edit.id, `${at}.id`).id, null)
      case 'move':
        return this.move(this.need(edit.id, `${at}.id`), edit.before, at)
      case 'main':
        refuseMistyped(edit.patch, this.stored.table.main)
        this.main = { ...(this.main ?? this.stored.table.main), ...edit.patch }
        return
      case 'add-listener': {
        const index = listeners.findIndex(({ address }) => address === edit.listener.address)
        this.listeners =
          index < 0
            ? [...listeners, edit.listener]
            : listeners.with(index, { ...listeners[index], ...edit.listener })
        return
      }
      case 'remove-listener': {
        const address = canonicalListener(edit.address)
        // Of a listener that stands twice, this takes the repeat.
        const index = listeners.findLastIndex((listener) => listener.address === address)
        if (index >= 0) this.listeners = listeners.toSpliced(index, 1)
        else throw invalid([{ field: `${at}.address`, message: `No listener is on ${address}.` }])
      }
    }
  }

  change(): ConfigChange {
    const change: ConfigChange = { listeners: this.listeners, main: this.main, put: [], remove: [] }
    for (const [id, vhost] of this.vhosts) {
      if (vhost) change.put.push(vhost)
      else if (this.stored.table.vhost(id)) change.remove.push(id)
    }
    return change
  }

  /** Those of a vhost, or with null of the main server. */
  fieldsOf(id: string | null): MainServer | undefined {
    return id === null ? (this.main ?? this.stored.table.main) : this.find(id)
  }

  private find(id: string): Vhost | undefined {
    return this.vhosts.has(id) ? (this.vhosts.get(id) ?? undefined) : this.stored.table.vhost(id)
  }

  private need(id: string, field: string): Vhost {
    const vhost = this.find(id)
    if (!vhost) throw invalid([{ field, message: `There is no vhost with the id ${id}.` }])
    return vhost
  }

  private put(vhost: Vhost): void {
    this.vhosts.set(vhost.id, vhost)
    this.lastPosition = Math.max(this.lastPosition, vhost.position)
  }

  private move(vhost: Vhost, before: string | null, at: string): void {
    const order = this.order()
    const next = order[order.indexOf(vhost) + 1]?.id ?? null
    if (before !== next && before !== vhost.id) this.place(vhost, before, at)
  }

  private place(vhost: Vhost, before: string | null, at: string): void {
    if (before === null) return this.put({ ...vhost, position: Math.floor(this.lastPosition) + 1 })
    const others = this.order().filter((other) => other !== vhost)
    const index = others.indexOf(this.need(before, `${at}.before`))
    for (const placed of placeAt(others, index, vhost)) this.put(placed)
  }

  order(): readonly Vhost[] {
    if (this.vhosts.size === 0) return this.stored.vhosts
    const untouched = this.stored.vhosts.filter(({ id }) => !this.vhosts.has(id))
    const touched = [...this.vhosts.values()].filter((vhost) => vhost !== null)
    return [...untouched, ...touched].sort((a, b) => a.position - b.position)
  }
}
