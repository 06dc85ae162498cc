import { sameName, type HeaderList } from '../../directives/header-list.ts'

/** Arguments by lower-case name. One with no argument has the empty string. */
export type CacheControl = ReadonlyMap<string, string>

export const NO_DIRECTIVES: CacheControl = new Map()

const GREATEST_SECONDS = 2 ** 31
const MEMBER = /(?:"(?:[^"\\]|\\.)*"|[^,])+/g
/** These hold for the whole response if any one of their occurrences names no fields. */
const MAY_NAME_FIELDS = new Set(['private', 'no-cache'])

/** Every line of a header as one list, or undefined if there is none. */
export function joinedHeader(headers: Readonly<HeaderList>, name: string): string | undefined {
  const lines = headers.filter(([other]) => sameName(other, name))
  return lines.length === 0 ? undefined : lines.map(([, value]) => value).join(', ')
}

/** Of a directive that is repeated, the first counts. */
export function parseCacheControl(header: string | undefined): CacheControl {
  if (!header) return NO_DIRECTIVES
  const directives = new Map<string, string>()
  for (const member of header.match(MEMBER) ?? []) {
    const [, written = '', rest = ''] = /^([^=;\s]*)(.*)$/s.exec(member.trim()) ?? []
    const name = written.toLowerCase()
    const argument = rest.startsWith('=') ? rest.slice(1).replace(/^"(.*)"$/s, '$1') : ''
    const earlier = directives.get(name)
    if (earlier === undefined) directives.set(name, argument)
    else if (MAY_NAME_FIELDS.has(name)) {
      directives.set(name, earlier && argument && `${earlier}, ${argument}`)
    }
  }
  return directives
}

const KEY = '[a-z*][a-z0-9_.*-]*'
const ITEM = String.raw`(?:-?\d{1,15}(?:\.\d{1,3})?|"(?:[^"\\]|\\["\\])*"|[A-Za-z*][\w!#$%&'*+.^|~:/-]*|\?[01])`
const DICTIONARY_MEMBER = new RegExp(`^(${KEY})(?:=(${ITEM}))?(?:; *${KEY}(?:=${ITEM})?)*$`)
const TAKES_SECONDS = /^(max-age|s-maxage|stale-while-revalidate|stale-if-error)$/

/** `CDN-Cache-Control` (RFC 9213), which counts only if it is a well-formed dictionary. */
export function parseTargetedControl(header: string | undefined): CacheControl | null {
  const directives = new Map<string, string>()
  for (const member of header?.match(MEMBER) ?? []) {
    const [, name, item = '?1'] = DICTIONARY_MEMBER.exec(member.trim()) ?? []
    if (name === undefined || (TAKES_SECONDS.test(name) && !/^\d+$/.test(item))) return null
    if (item === '?0') directives.delete(name)
    else directives.set(name, item === '?1' ? '' : item.replace(/^"(.*)"$/s, '$1'))
  }
  return directives.size > 0 ? directives : null
}

/** Null if it is missing or is no whole number. */
export function parseSeconds(text: string | undefined): number | null {
  return text !== undefined && /^\d+$/.test(text) ? Math.min(Number(text), GREATEST_SECONDS) : null
}
