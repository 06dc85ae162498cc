import type { MainServer, Vhost } from '../model/config.ts'
import { compileAhead, isLarge } from '../routing/compile-server.ts'
import type { TimeSlices } from './scheduling.ts'

/** A write waits for its swap. What is left is compiled on its first request. */
const LONGEST_MS = 1000

/** Compiles the large ones of these servers between requests, so that no request has to. */
export async function compileLarge(
  main: MainServer,
  vhosts: readonly Vhost[],
  slices: TimeSlices,
): Promise<void> {
  const endsAt = performance.now() + LONGEST_MS
  const large = vhosts.filter((vhost) => vhost.enabled && isLarge(vhost))
  for (const vhost of isLarge(main) ? [null, ...large] : large) {
    const steps = compileAhead(main, vhost)
    while (!steps.next().done) {
      if (!slices.isUsedUp) continue
      if (performance.now() > endsAt) return
      await slices.next()
    }
  }
}
