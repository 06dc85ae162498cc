import { canonicalIp } from './address.ts'
import type { Vhost } from './config.ts'
import { parseServerName } from './host-name.ts'

const HOST_NAME =
  /^(?:\*\.(?=.*\.|test$|localhost$))?(?:(?!-)[a-z0-9_-]{1,63}(?<!-)(?:\.(?!$)|$))+$/
const LOCAL_ENDING =
  /\.(?:test|localhost|local|localdomain|lan|home|corp|internal|intranet|home\.arpa|example|invalid)$/

/** Whether a certificate can hold this: a host name, `*.` and a host name, or an IP. */
export function isCertifiable(name: string): boolean {
  if (canonicalIp(name) !== null) return true
  return name.length <= 253 && HOST_NAME.test(name) && !/(?:^|\.)\d+$/.test(name)
}

/** Whether it is a name that public authorities don't issue for. */
export function isLocalName(name: string): boolean {
  return !name.includes('.') || LOCAL_ENDING.test(name) || canonicalIp(name) !== null
}

/** As a browser judges it: a wildcard stands for exactly one label. */
export function covers(names: readonly string[], name: string): boolean {
  return names.includes(name) || names.includes(name.replace(/^[^.]+(?=\.)/, '*'))
}

/** A wildcard alias catches stray names, and is no promise of a certificate for each. */
export function uncoveredNames(names: readonly string[], siteNames: readonly string[]): string[] {
  return siteNames.filter((name) => !name.startsWith('*') && !covers(names, name))
}

/** The names of a site that a certificate covers with the names `before`, and not with `after`. */
export function lostNames(siteNames: string[], before: string[], after: string[]): string[] {
  const isAliased = (name: string) =>
    siteNames.some((alias) => alias.startsWith('*') && name.endsWith(alias.slice(1)))
  const served = [...siteNames.filter((name) => covers(before, name)), ...before.filter(isAliased)]
  return [...new Set(served)].filter((name) => !covers(after, name))
}

/** A certificate's spelling of a name. */
export function certificateName(text: string): string {
  return canonicalIp(text) ?? text.toLowerCase().replace(/\.$/, '')
}

/** A site's name and aliases, but for patterns that no certificate can hold. */
export function namesOfSite({
  serverName,
  serverAliases,
}: Pick<Vhost, 'serverName' | 'serverAliases'>): string[] {
  const own = serverName === null ? [] : [parseServerName(serverName).name]
  return [...new Set([...own, ...serverAliases].map(certificateName))].filter(isCertifiable)
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && new Set([...a, ...b]).size === a.length
}

/** The first usable certificate that covers all of a site's names. */
export function fittingCertificate<One extends { names: string[]; state: string }>(
  certificates: readonly One[],
  names: readonly string[],
): One | undefined {
  const usable = certificates.filter(
    ({ state }) => !['expired', 'broken', 'planned'].includes(state),
  )
  return usable.find((one) => names.length > 0 && names.every((name) => covers(one.names, name)))
}

/** The file, beside a managed certificate, that holds its record. */
export const RECORD_FILE = 'hostyard.json'
