import { vhostLabel } from '../../model/label.ts'
import { speaksTlsOn } from '../../routing/tls/sides.ts'
import type { Found, Subject } from './finding.ts'

export function tlsMismatch({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  const { table } = survey
  return vhost.addresses.flatMap((address, index): Found[] => {
    const primary = table.group(address)?.primary
    if (!primary || primary === vhost) return []
    const isOn = speaksTlsOn(table.main, vhost, address)
    if (isOn === speaksTlsOn(table.main, primary, address)) return []
    const first = `its first vhost, ${vhostLabel(primary)},`
    return [
      {
        code: 'tls-mismatch',
        severity: 'warning',
        message: isOn
          ? `${label} has TLS on, but ${address} speaks plain HTTP, since ${first} has it off.`
          : `${label} has TLS off, but ${address} speaks HTTPS, since ${first} has it on. Visitors get that vhost's certificate.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        request: survey.requestTo(vhost, [address]) ?? undefined,
      },
    ]
  })
}
