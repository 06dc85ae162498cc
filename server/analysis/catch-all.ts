import type { Vhost, VhostFields } from '../model/config.ts'
import { withVhostDefaults } from '../model/defaults.ts'
import { splitOf } from '../model/http-side.ts'
import { line } from './rules/tree.ts'

/** A new primary must speak TLS if the one that it stands in front of does. */
export function tlsDirectivesOf(
  primary: Vhost | undefined,
  address: string,
): VhostFields['directives'] {
  if (primary && splitOf(primary)?.plain.includes(address)) return []
  return primary?.directives.filter(({ name }) => /^SSL(?!Proxy|Require)/i.test(name)) ?? []
}

/** A vhost that, as the primary of an address, answers 404 to every name that no site has. */
export function catchAllVhost(address: string, primary: Vhost | undefined): VhostFields {
  return withVhostDefaults({
    addresses: [address],
    serverName: 'catch-all.invalid',
    note: 'Refuses the names that no site has. Keep it first.',
    directives: [...tlsDirectivesOf(primary, address), line('Redirect', '404', '/')],
  })
}
