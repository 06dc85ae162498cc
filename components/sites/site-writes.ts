import type { VhostView } from '../../server/model/vhost-view.ts'
import type { Write } from '../review/write.ts'
import { count } from '../ui/count.ts'

type Site = Pick<VhostView, 'id' | 'label' | 'revision'>

const nameOf = (sites: Site[]) =>
  sites.length === 1 ? sites[0]?.label : count(sites.length, 'site')

export function switching(sites: Site[], enabled: boolean): Write {
  return {
    title: `${enabled ? 'Enable' : 'Disable'} ${nameOf(sites)}`,
    edits: sites.map(({ id }) => ({ kind: 'update', id, patch: { enabled } })),
  }
}

export function deleting(sites: Site[]): Write {
  return {
    title: `Delete ${nameOf(sites)}`,
    edits: sites.map(({ id, revision }) => ({ kind: 'delete', id, baseRevision: revision })),
  }
}

/** Moves one of the listed sites to an index among them, and no further among those not listed. */
export function moving(listed: Site[], site: Site, to: number): Write {
  const others = listed.filter(({ id }) => id !== site.id)
  const next = others[to]
  const last = others.at(-1) ?? site
  const before = (moved: Site, other: Site) =>
    ({ kind: 'move', id: moved.id, before: other.id }) as const
  return {
    title: `Move ${site.label} ${next ? `before ${next.label}` : `after ${last.label}`}`,
    edits: next ? [before(site, next)] : [before(site, last), before(last, site)],
  }
}
