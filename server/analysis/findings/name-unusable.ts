import type { Fix } from '../../model/finding.ts'
import { isImpossibleAlias, nameIn } from '../../model/host-name.ts'
import { amount } from '../budget.ts'
import { SHORT_LIST, update, type Found, type Subject } from './finding.ts'

/** The editor refuses such an alias, but an import keeps it, as Apache does. */
export function nameUnusable({ vhost, vhostId, label }: Subject): Found[] {
  if (!vhost) return []
  const { serverAliases } = vhost
  const unusable = [...serverAliases.entries()].filter(([, alias]) => isImpossibleAlias(alias))
  const fixFor = (alias: string, index: number): Fix => {
    const names = usableNames(alias)
    return {
      label: names.length > 0 ? `Change it to ${names.join(' ')}` : 'Remove it',
      edits: [update(vhost, { serverAliases: serverAliases.toSpliced(index, 1, ...names) })],
    }
  }
  const fixForAll = (): Fix => ({
    label: `Correct all ${amount(unusable.length)} such aliases`,
    edits: [update(vhost, { serverAliases: serverAliases.flatMap(usableNames) })],
  })
  return unusable.map(([index, alias], nth): Found => {
    // A fix holds every alias, so many such findings share one.
    const fix = unusable.length <= SHORT_LIST ? fixFor(alias, index) : nth === 0 && fixForAll()
    return {
      code: 'name-unusable',
      severity: 'warning',
      message: `No request can have the host name "${alias}", so that alias of ${label} never matches. Names are set apart by spaces, and have no port or path.`,
      source: { vhostId, field: 'serverAliases', path: [index] },
      ...(fix && { fix }),
    }
  })
}

function usableNames(alias: string): string[] {
  if (!isImpossibleAlias(alias)) return [alias]
  return (alias.includes('/') ? [alias] : alias.split(',')).map(nameIn).filter(Boolean)
}
