import { toBytes } from '../../directives/bytes.ts'
import { splitQuery } from '../../directives/url.ts'
import { troubleOf } from '../logs/error-log.ts'
import type { Finished } from '../logs/finished.ts'
import { clientOf, userOf } from '../logs/subject.ts'
import { LONGEST_TARGET, type Seen } from '../../protocol/traffic.ts'

const LONGEST_FIELD = 300

const cut = (bytes: string | null | undefined) => bytes?.slice(0, LONGEST_FIELD) ?? null

export function seenOf(finished: Finished, vhostId: string, logs: boolean): Seen {
  const { delivery, status } = finished
  const { ip, port, tls, method, target, headers } = delivery.request
  return {
    vhostId,
    time: finished.began,
    ip,
    port,
    scheme: tls ? 'https' : 'http',
    client: clientOf(delivery),
    host: cut(headers.host),
    method: method.slice(0, LONGEST_FIELD),
    target: (logs ? target : splitQuery(target).path).slice(0, LONGEST_TARGET),
    status,
    logged: logs ? loggedOf(finished) : null,
  }
}

function loggedOf({ delivery, sent, milliseconds }: Finished): Seen['logged'] {
  const { headers } = delivery.request
  const trouble = troubleOf(delivery)
  return {
    bytes: sent,
    milliseconds,
    user: cut(userOf(delivery.decision?.exchange)),
    referer: cut(headers.referer),
    userAgent: cut(headers['user-agent']),
    trouble: cut(trouble && toBytes(trouble)),
  }
}
