import { lookup } from 'node:dns/promises'
import { networkInterfaces } from 'node:os'
import { isLoopback } from '../../directives/network.ts'
import { canonicalIp, type ListenAddress } from '../../model/address.ts'
import { ForbiddenAddressError } from './failure.ts'

/** The addresses that a connection must not be made to. */
export interface Guard {
  /** Sockets of this server, each with the clause that says why. */
  own: { address: ListenAddress; why: string }[]
  /** The words of `ProxyBlock`. */
  blocked: readonly string[]
}

const RESOLVED_FOR_MS = 300_000

const isUnspecified = (ip: string) => ip === '0.0.0.0' || ip === '::'
const canonical = (ip: string) => canonicalIp(ip.replace(/%.*|[[\]]/g, ''))

function isLocal(ip: string): boolean {
  const own = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
  return isLoopback(ip) || own.some(({ address }) => canonicalIp(address) === ip)
}

/** Whether a connection to `dialled` could arrive at a socket bound to `boundIp`. */
export function arrivesAt(dialled: string, boundIp: string): boolean {
  const ip = canonical(dialled)
  // The system takes an unspecified address to mean this machine.
  if (ip === null || isUnspecified(ip)) return true
  const bound = canonicalIp(boundIp)
  return bound === null || isUnspecified(bound) ? isLocal(ip) : ip === bound
}

async function resolveAll(words: readonly string[]): Promise<Set<string>> {
  const found = await Promise.all(
    words.map(async (word) => {
      const ip = canonical(word)
      if (ip !== null) return [ip]
      const addresses = await lookup(word, { all: true }).catch(() => [])
      return addresses.flatMap(({ address }) => canonical(address) ?? [])
    }),
  )
  return new Set(found.flat())
}

/** Holds addresses to a `Guard`, and keeps for a while what the names in it resolve to. */
export class AddressChecker {
  private readonly resolved = new WeakMap<
    readonly string[],
    { until: number; ips: Promise<Set<string>> }
  >()

  /** Rejects if the guard forbids this IP and port. */
  async check(guard: Guard, dialled: string, port: number): Promise<void> {
    for (const { address, why } of guard.own) {
      if (address.port === port && arrivesAt(dialled, address.ip))
        throw new ForbiddenAddressError(why)
    }
    if (guard.blocked.length === 0) return
    const blocked = await this.blockedIps(guard.blocked)
    const ip = canonical(dialled) ?? dialled
    const meant = isUnspecified(ip) ? [ip, '127.0.0.1', '::1'] : [ip]
    if (meant.some((one) => blocked.has(one))) {
      throw new ForbiddenAddressError(`ProxyBlock forbids its address, ${ip}`)
    }
  }

  private blockedIps(words: readonly string[]): Promise<Set<string>> {
    const known = this.resolved.get(words)
    if (known && known.until > Date.now()) return known.ips
    const ips = resolveAll(words)
    this.resolved.set(words, { until: Date.now() + RESOLVED_FOR_MS, ips })
    return ips
  }
}
