import { splitHostPort } from '../../server/model/address.ts'
import type { VhostFields } from '../../server/model/config.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'

export function fieldsOf(site: VhostView): VhostFields {
  const { id, position, revision, label, roles, serves, ...fields } = site
  return fields
}

/** Where most sites already are, since a new one on a weaker address would be outranked. */
export function usualAddress(
  inUse: { address: string; count: number }[],
  listeners: { address: string }[],
): string {
  const [busiest] = inUse
    .filter(({ address }) => !address.endsWith(':*'))
    .sort((a, b) => b.count - a.count)
  return busiest?.address ?? `*:${splitHostPort(listeners[0]?.address ?? '').port ?? 80}`
}
