import { lookup } from 'node:dns/promises'
import { canonicalIp } from '../../model/address.ts'

/** Gives the IPs of a host name. If it rejects, the name has none. */
export type Resolver = (name: string) => Promise<string[]>

const TIME_LIMIT_MS = 3000

/** Few at a time: look-ups share Node's four threads with the disk, and can't be cancelled. */
const PARALLEL = 2

export const systemResolver: Resolver = async (name) =>
  (await lookup(name, { all: true })).map(({ address }) => address)

/** The IPs of each name that resolves within one time limit for them all. */
export async function resolveNames(
  names: ReadonlySet<string>,
  resolver: Resolver,
): Promise<Map<string, string[]>> {
  const resolved = new Map<string, string[]>()
  const waiting = [...names].reverse()
  const work = async () => {
    for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
      const ips = (await resolver(name).catch(() => [])).flatMap((ip) => canonicalIp(ip) ?? [])
      resolved.set(name, [...new Set(ips)].sort())
    }
  }
  let timer: NodeJS.Timeout | undefined
  await Promise.race([
    Promise.all(Array.from({ length: PARALLEL }, work)),
    new Promise((resolve) => (timer = setTimeout(resolve, TIME_LIMIT_MS))),
  ])
  clearTimeout(timer)
  waiting.length = 0
  return new Map(resolved)
}
