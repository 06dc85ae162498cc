import type { Listener, MainServer, Vhost } from '../model/config.ts'
import type { Delta, Versions } from './delta.ts'

const VHOST = 'vhost:'

export function vhostSubject(id: string): string {
  return VHOST + id
}

export function partsOf(revisionId: number, { listeners, main, vhosts }: Delta) {
  const part = (subject: string, versions: object) => ({ revisionId, subject, versions })
  return [
    ...(listeners ? [part('listeners', listeners)] : []),
    ...(main ? [part('main', main)] : []),
    ...[...vhosts].map(([id, versions]) => part(vhostSubject(id), versions)),
  ]
}

/** Groups rows, which must be in revision order, into one delta for each revision. */
export function deltasOf(
  parts: { revisionId: number; subject: string; versions: unknown }[],
): { revision: number; delta: Delta }[] {
  const deltas = new Map<number, Delta>()
  for (const { revisionId, subject, versions } of parts) {
    const delta: Delta = deltas.get(revisionId) ?? { vhosts: new Map() }
    deltas.set(revisionId, delta)
    if (subject === 'listeners') delta.listeners = versions as Versions<Listener[]>
    else if (subject === 'main') delta.main = versions as Versions<MainServer>
    else delta.vhosts.set(subject.slice(VHOST.length), versions as Versions<Vhost | null>)
  }
  return [...deltas].map(([revision, delta]) => ({ revision, delta }))
}
