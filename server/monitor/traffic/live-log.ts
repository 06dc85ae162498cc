import { vhostRef } from '../../analysis/answers.ts'
import { toText } from '../../directives/bytes.ts'
import type { LogFilter, LogLine } from '../../model/traffic.ts'
import { isUnread, whyUnread } from '../../model/unread-request.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { escapeField, escapeMessage } from '../../worker/logs/escape.ts'
import type { Seen } from '../../protocol/traffic.ts'
import { Recent } from './recent.ts'

interface Kept {
  id: number
  seen: Seen
  logged: NonNullable<Seen['logged']>
}

const escaped = (bytes: string | null) => bytes && escapeField(bytes)

function lineOf({ id, seen, logged }: Kept, table: RoutingTable): LogLine {
  const { vhostId, time, ip, port, scheme, client, host, method, target, status } = seen
  const { bytes, milliseconds, user, referer, userAgent, trouble } = logged
  const vhost = table.vhost(vhostId)
  const headers = {
    ...(referer && { Referer: toText(referer) }),
    ...(userAgent && { 'User-Agent': toText(userAgent) }),
  }
  return {
    id,
    time: new Date(time).toISOString(),
    vhost: vhost ? vhostRef(vhost) : null,
    client,
    user: escaped(user),
    method: escapeField(method),
    host: escaped(host),
    target: escapeField(target),
    status,
    bytes,
    milliseconds: Number(milliseconds.toFixed(2)),
    referer: escaped(referer),
    userAgent: escaped(userAgent),
    trouble: isUnread(seen) ? whyUnread(status) : trouble && escapeMessage(trouble),
    request: {
      ip,
      port,
      scheme,
      host: host && toText(host),
      target: toText(target),
      method,
      client,
      headers,
    },
  }
}

function hasStatus(status: number, wanted = ''): boolean {
  return wanted === 'errors' ? status >= 400 : String(status).startsWith(wanted.replace('xx', ''))
}

function holdsAll({ seen, logged }: Kept, words: string[]): boolean {
  if (words.length === 0) return true
  const { client, method, host, target, status } = seen
  const { user, referer, userAgent, trouble } = logged
  const fields = [
    client,
    method,
    `${host ?? ''}${target}`,
    status,
    user,
    referer,
    userAgent,
    trouble,
  ]
  const text = toText(fields.join(' ')).toLowerCase()
  return words.every((word) => text.includes(word))
}

/** The last requests of each site, for the dashboard and `hostyard logs`. */
export class LiveLog {
  private readonly recent = new Recent<Kept>(1000, 10_000)
  /** Ids go on rising across a restart, so that a reader's place stays good. */
  private lastId = Date.now() * 1000

  add(seen: Seen): void {
    if (seen.logged) this.recent.add(seen.vhostId, { id: ++this.lastId, seen, logged: seen.logged })
  }

  /** The newest first. */
  lines({ vhostId, status, search = '', after, limit }: LogFilter, table: RoutingTable): LogLine[] {
    const words = search.toLowerCase().match(/\S+/g) ?? []
    return this.recent
      .of(vhostId)
      .filter(
        (kept) => kept.id > after && hasStatus(kept.seen.status, status) && holdsAll(kept, words),
      )
      .sort((a, b) => b.id - a.id)
      .slice(0, limit)
      .map((kept) => lineOf(kept, table))
  }
}
