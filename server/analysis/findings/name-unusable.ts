import { isImpossibleAlias, nameIn } from '../../model/host-name.ts'
import { update, type Found, type Subject } from './finding.ts'

/** The editor refuses such an alias, but an import keeps it, as Apache does. */
export function nameUnusable({ vhost, vhostId, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.serverAliases.flatMap((alias, index): Found[] => {
    if (!isImpossibleAlias(alias)) return []
    const names = (alias.includes('/') ? [alias] : alias.split(',')).map(nameIn).filter(Boolean)
    const serverAliases = vhost.serverAliases.toSpliced(index, 1, ...names)
    return [
      {
        code: 'name-unusable',
        severity: 'warning',
        message: `No request can have the host name "${alias}", so that alias of ${label} never matches. Names are set apart by spaces, and have no port or path.`,
        source: { vhostId, field: 'serverAliases', path: [index] },
        fix: {
          label: names.length > 0 ? `Change it to ${names.join(' ')}` : 'Remove it',
          edits: [update(vhost, { serverAliases })],
        },
      },
    ]
  })
}
