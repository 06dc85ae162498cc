import type { VhostFields } from './config.ts'

/** What people call a vhost, or with null the main server. */
export function vhostLabel(
  vhost: Pick<VhostFields, 'serverName' | 'serverAliases' | 'addresses'> | null,
): string {
  if (!vhost) return 'the main server'
  return (
    vhost.serverName ??
    vhost.serverAliases[0] ??
    `the unnamed vhost on ${vhost.addresses.join(' ')}`
  )
}
