import type { Sampled } from '../../analysis/impact/replay.ts'
import { toText } from '../../directives/bytes.ts'
import { isUnread } from '../../model/unread-request.ts'
import { LONGEST_TARGET, type Seen } from '../../protocol/traffic.ts'
import { readRequestLine } from '../../routing/arrival.ts'
import { Recent } from './recent.ts'

const KEPT_MS = 24 * 3_600_000

/** Drops the query, a URL's user and password, and path parameters such as `;jsessionid=`. */
function withoutSecrets(target: string): string {
  return target
    .replace(/\?.*/s, '')
    .replace(/^([^/]*\/\/)?[^/]*@/, '$1')
    .replace(/;[^/]*/g, '')
}

/** Recent real requests, for the impact review. */
export class Sample {
  private readonly recent = new Recent<Sampled & { time: number }>(1000, 5000)

  add({ vhostId, time, ip, port, scheme, client, host, method, target: sent }: Seen): void {
    if (isUnread({ method, target: sent })) return
    const target = withoutSecrets(sent)
    const line = readRequestLine({
      ...{ ip, port, client, clientPort: 0, method, target, version: '1.0', tls: null },
      headers: { host: host ?? undefined },
    })
    // No config changes the answer to a malformed request, and a path that was cut is another path.
    if (line.refusal || (sent.length >= LONGEST_TARGET && !sent.includes('?'))) return
    // The URL names the host, and the header beside it may hold anything.
    const asked = target.startsWith('/') ? host : (line.host?.name ?? null)
    // V8 keeps a whole string alive for a slice of it, query and all, so this makes a copy.
    const path = Buffer.from(toText(target)).toString()
    const request = { ip, port, scheme, client, host: asked, method, target: path }
    this.recent.add(vhostId, { time, request, name: line.host?.name ?? null })
  }

  requests(): Sampled[] {
    const oldest = Date.now() - KEPT_MS
    return this.recent.of().filter(({ time }) => time > oldest)
  }
}
