import type { Vhost } from '../model/config.ts'
import { isWildcard, parseServerName, wildcardMatches } from '../model/host-name.ts'
import { FEW_NAMES, NameIndex } from '../model/name-index.ts'

/** A nameless vhost on `*` takes the main server's name. */
export function inheritsName(vhost: Vhost): boolean {
  return vhost.serverName === null && vhost.addresses.some((address) => address.startsWith('*'))
}

const EVERY = 'every'
const NAMELESS = 'nameless'
const IRREGULAR = 'irregular'
const OPEN_ENDED = 'open-ended'
const WITH_PATH = 'with-path'

/** The runs of whole literal labels that end a name or wildcard, longest first: `.b.c`, `.c`. */
function suffixesOf(name: string): string[] {
  const tail = Math.max(name.lastIndexOf('*'), name.lastIndexOf('?'), 0)
  const suffixes = []
  for (let dot = name.indexOf('.', tail); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    suffixes.push(name.slice(dot))
  }
  return suffixes
}

// A wildcard is filed under the literal labels that end it, or else under those that start it, so
// a look-up tries one key for each dot in the name.
function wildcardKey(alias: string): string {
  const [suffix] = suffixesOf(alias)
  if (suffix) return `suffix ${suffix}`
  const prefix = /^[^*?]*\./.exec(alias)?.[0]
  return prefix ? `prefix ${prefix}` : IRREGULAR
}

function keysOf(vhost: Vhost, address: string): Set<string> {
  const keys = new Set([EVERY])
  const addName = (key: string, name: string) => {
    keys.add(key)
    for (const suffix of suffixesOf(name)) keys.add(`under ${suffix}`)
  }
  if (vhost.serverName !== null) {
    const { name } = parseServerName(vhost.serverName)
    addName(`name ${name}`, name)
  }
  if (inheritsName(vhost)) keys.add(NAMELESS)
  for (const alias of vhost.serverAliases.map((text) => text.toLowerCase())) {
    addName(isWildcard(alias) ? wildcardKey(alias) : `name ${alias}`, alias)
    if (isWildcard(alias) && suffixesOf(alias).length === 0) keys.add(OPEN_ENDED)
  }
  for (const resolved of vhost.addressNames) {
    const name = resolved.name.toLowerCase()
    if (resolved.address === address) addName(`address ${name}`, name)
  }
  if (vhost.serverPath !== null) keys.add(`path ${vhost.serverPath}`).add(WITH_PATH)
  return keys
}

const aliasIndexes = new WeakMap<string[], NameIndex<string>>()
const lowerCase = (alias: string) => alias.toLowerCase()

function hasAliasFor({ serverAliases }: Vhost, host: string): boolean {
  const matches = (alias: string) => wildcardMatches(lowerCase(alias), host)
  if (serverAliases.length <= FEW_NAMES) return serverAliases.some(matches)
  const index = aliasIndexes.get(serverAliases) ?? new NameIndex(serverAliases, lowerCase)
  aliasIndexes.set(serverAliases, index)
  return index.near(host).some(matches)
}

function insertionPoint(list: Vhost[], position: number): number {
  let low = 0
  let high = list.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((list[middle]?.position ?? Infinity) < position) low = middle + 1
    else high = middle
  }
  return low
}

function earlier(a: Vhost | undefined, b: Vhost | undefined): Vhost | undefined {
  return a && b ? (a.position <= b.position ? a : b) : (a ?? b)
}

/**
 * The enabled vhosts of one address, indexed so that a look-up costs the same however many there
 * are. With a `base`, it is an overlay: it holds what a draft adds, and hides what it replaces.
 */
export class AddressGroup {
  /** Each list is in config order. */
  private readonly index = new Map<string, Vhost[]>()
  private readonly hidden = new Set<Vhost>()
  private wildcards = 0
  /** Kept, since an overlay may have to pass over many hidden vhosts to find it. */
  private knownPrimary: Vhost | undefined

  constructor(
    readonly address: string,
    private readonly base?: AddressGroup,
  ) {}

  get size(): number {
    return (this.index.get(EVERY)?.length ?? 0) + (this.base?.size ?? 0) - this.hidden.size
  }

  /** The first vhost, which answers every name that no other claims. */
  get primary(): Vhost | undefined {
    return (this.knownPrimary ??= this.first(EVERY))
  }

  add(vhost: Vhost): void {
    this.knownPrimary = undefined
    if (vhost.serverAliases.some(isWildcard)) this.wildcards++
    for (const key of keysOf(vhost, this.address)) {
      const list = this.index.get(key)
      if (list) list.splice(insertionPoint(list, vhost.position), 0, vhost)
      else this.index.set(key, [vhost])
    }
  }

  remove(vhost: Vhost): void {
    this.knownPrimary = undefined
    for (const key of keysOf(vhost, this.address)) {
      const list = this.index.get(key) ?? []
      const at = list.indexOf(vhost, insertionPoint(list, vhost.position))
      if (at < 0) return void this.hidden.add(vhost)
      if (list.length === 1) this.index.delete(key)
      else list.splice(at, 1)
    }
    if (vhost.serverAliases.some(isWildcard)) this.wildcards--
  }

  /** Every vhost, in config order. Its cost grows with the group. */
  members(): Vhost[] {
    return this.sorted([EVERY])
  }

  /**
   * In config order, every vhost that may share a host with this name or wildcard, and some that
   * don't. Its cost grows with their number, not with the group.
   */
  near(name: string): Vhost[] {
    const suffixes = suffixesOf(name)
    const wider = [OPEN_ENDED, NAMELESS, ...suffixes.map((suffix) => `suffix ${suffix}`)]
    if (!isWildcard(name)) return this.sorted([`name ${name}`, `address ${name}`, ...wider])
    return this.sorted(suffixes.length > 0 ? [`under ${suffixes[0]}`, ...wider] : [EVERY])
  }

  /** Every vhost that has a `ServerPath`, in config order. */
  withServerPath(): Vhost[] {
    return this.sorted([WITH_PATH])
  }

  /** The first vhost whose name or alias matches. `mainName` is the main server's name. */
  byName(host: string, mainName: string | null): Vhost | undefined {
    // Apache takes the first match in config order, so an earlier wildcard beats a later exact name.
    let best = this.first(`name ${host}`)
    if (host === mainName) best = earlier(best, this.first(NAMELESS))
    return this.hasWildcards ? earlier(best, this.byWildcard(host)) : best
  }

  /** The first vhost whose address was written as this host name. */
  byAddressName(host: string): Vhost | undefined {
    return this.first(`address ${host}`)
  }

  /** The first vhost whose `ServerPath` is a prefix of the path. */
  byServerPath(path: string): Vhost | undefined {
    let best = this.first(`path ${path}`)
    for (let at = path.indexOf('/'); at >= 0; at = path.indexOf('/', at + 1)) {
      best = earlier(best, this.first(`path ${path.slice(0, at)}`))
      best = earlier(best, this.first(`path ${path.slice(0, at + 1)}`))
    }
    return best
  }

  private get hasWildcards(): boolean {
    return this.wildcards > 0 || (this.base?.hasWildcards ?? false)
  }

  private byWildcard(host: string): Vhost | undefined {
    const matches = (vhost: Vhost) => hasAliasFor(vhost, host)
    let best = this.first(IRREGULAR, matches)
    for (let dot = host.indexOf('.'); dot >= 0; dot = host.indexOf('.', dot + 1)) {
      best = earlier(best, this.first(`suffix ${host.slice(dot)}`, matches))
      best = earlier(best, this.first(`prefix ${host.slice(0, dot + 1)}`, matches))
    }
    return best
  }

  private sorted(keys: string[]): Vhost[] {
    return [...new Set(keys.flatMap((key) => this.all(key)))].sort(
      (a, b) => a.position - b.position,
    )
  }

  private all(key: string): Vhost[] {
    const inherited = this.base?.all(key).filter((vhost) => !this.hidden.has(vhost)) ?? []
    return inherited.concat(this.index.get(key) ?? [])
  }

  private first(key: string, accept?: (vhost: Vhost) => boolean): Vhost | undefined {
    const list = this.index.get(key)
    const own = accept ? list?.find(accept) : list?.[0]
    if (!this.base) return own
    const visible = (vhost: Vhost) => !this.hidden.has(vhost) && (accept?.(vhost) ?? true)
    return earlier(own, this.base.first(key, visible))
  }
}
