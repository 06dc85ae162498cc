import { toText } from '../../directives/bytes.ts'
import { firstExchange } from '../../directives/logs/access.ts'
import { parseFormat, usesItem, type FormatItem } from '../../directives/logs/format.ts'
import { jsonLine } from './escape.ts'
import { clientOf, serverName, userOf, type Finished } from './finished.ts'
import { ITEMS } from './items.ts'

export interface LineWriter {
  /** Gives bytes, with no final newline. */
  write(finished: Finished): string
  needsBody: boolean
  needsIntake: boolean
}

function compileItem(item: FormatItem): (finished: Finished) => string | number {
  const { letter, of, statuses, negated } = item
  const value = ITEMS[letter]?.(item)
  if (!value) return () => '-'
  return (finished) => {
    if (statuses.length > 0 && statuses.includes(finished.status) === negated) return '-'
    const last = finished.transaction.exchange
    return value(finished, last && of === 'first' ? firstExchange(last) : last) ?? '-'
  }
}

function compile(text: string): LineWriter {
  const format = parseFormat(text)
  const parts = format.map((part) => (typeof part === 'string' ? part : compileItem(part)))
  return {
    write(finished) {
      let line = ''
      for (const part of parts) line += typeof part === 'string' ? part : part(finished)
      return line
    },
    needsBody: usesItem(format, 'bB'),
    needsIntake: usesItem(format, 'IkS'),
  }
}

const text = (bytes: string | null | undefined) =>
  typeof bytes === 'string' ? toText(bytes) : null

const JSON_WRITER: LineWriter = {
  write({ transaction, status, began, milliseconds, sent }) {
    const { port, method, target, headers } = transaction.request
    return jsonLine({
      time: new Date(began).toISOString(),
      site: serverName(transaction),
      port,
      client: clientOf(transaction),
      user: text(userOf(transaction.exchange)),
      method,
      host: text(headers.host),
      target: text(target),
      protocol: `HTTP/${transaction.incoming.httpVersion}`,
      status,
      bytes: sent,
      microseconds: Math.floor(milliseconds * 1000),
      referer: text(headers.referer),
      userAgent: text(headers['user-agent']),
    })
  },
  needsBody: false,
  needsIntake: false,
}

/** The writer of a `LogFormat`, or with null of JSON. */
export function lineWriter(format: string | null): LineWriter {
  return format === null ? JSON_WRITER : compile(format)
}
