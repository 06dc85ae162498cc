import { createSecureContext, DEFAULT_CIPHERS } from 'node:tls'
import { LRUCache } from 'lru-cache'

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
