import { createSecureContext, DEFAULT_CIPHERS } from 'node:tls'
import { LRUCache } from 'lru-cache'
import { InvalidDirective, Unsupported } from '../errors.ts'

export const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const
export type Version = (typeof VERSIONS)[number]

function versionsNamed(name: string): readonly Version[] {
  if (/^all$/i.test(name)) return VERSIONS
  if (/^SSLv[23]$/i.test(name)) return []
  const version = VERSIONS.find((one) => one.toLowerCase() === name.toLowerCase())
  if (!version)
    throw new InvalidDirective(`"${name}" must be all, or one of ${VERSIONS.join(', ')}.`)
  return [version]
}

/** The versions that the arguments of `SSLProtocol` allow, oldest first. */
export function parseVersions(words: string[]): Version[] {
  const allowed = new Set<Version>()
  for (const word of words) {
    const [, sign, name = ''] = /^([+-]?)(.*)$/s.exec(word) ?? []
    if (sign === '') allowed.clear()
    for (const version of versionsNamed(name)) {
      if (sign === '-') allowed.delete(version)
      else allowed.add(version)
    }
  }
  if (allowed.size === 0) throw new Unsupported('It leaves no version of TLS to speak.')
  // OpenSSL takes a range, so Apache keeps only the newest run that has no gap.
  const upToNewest = VERSIONS.slice(0, VERSIONS.findLastIndex((one) => allowed.has(one)) + 1)
  return upToNewest.slice(upToNewest.findLastIndex((one) => !allowed.has(one)) + 1)
}

const isSuite = (name: string) => /^!?TLS_/.test(name)

/** Node takes both lists as one, and tells the suites of TLS 1.3 by their names. */
export function cipherOption(ciphers: string | null, suites: string | null): string {
  const names = (list: string | null) => (list ?? DEFAULT_CIPHERS).split(/[:, ]/)
  const older = names(ciphers).filter((name) => !isSuite(name))
  return [...names(suites).filter(isSuite), ...older].join(':')
}

const verdicts = new LRUCache<string, boolean>({
  max: 100,
  memoMethod(ciphers) {
    try {
      return Boolean(createSecureContext({ ciphers, ca: [] }))
    } catch {
      return false
    }
  },
})

export function isUsable(option: string): boolean {
  return verdicts.memo(option)
}
