import { toBytes, toText } from '../../directives/bytes.ts'
import { errorLog, failureEntry, isLogged } from '../../directives/logs/error.ts'
import { DISCARD } from '../../directives/logs/log-path.ts'
import type { ErrorEntry } from '../../directives/stop.ts'
import type { Delivery } from '../delivery.ts'
import { escapeField, escapeMessage, jsonLine } from './escape.ts'
import { clientOf, requestLine, serverName, vhostIdOf } from './finished.ts'
import { LogFile } from './log-file.ts'
import type { NamedFiles } from './named-files.ts'
import { errorTimeWriter } from './time.ts'
import type { OnTrouble } from './trouble.ts'

interface Options {
  json?: boolean
  named?: NamedFiles
  onTrouble?: OnTrouble
}

/** Why a request failed, or else the first thing that went wrong on its way. */
export function troubleOf(delivery: Delivery): string | undefined {
  return delivery.exchange?.visit.failure?.reason ?? delivery.remark
}

function apacheLine(
  { module, level, message }: ErrorEntry,
  time: string,
  delivery?: Delivery,
): string {
  const head = `[${time}] [${module}:${level}] [pid ${process.pid}]`
  const said = escapeMessage(message)
  if (!delivery) return `${head} ${said}\n`
  const { port, clientPort, headers } = delivery.request
  // Apache's own messages stay word for word.
  const subject =
    module === 'hostyard'
      ? ` (${escapeField(serverName(delivery))}:${port} "${escapeField(requestLine(delivery))}")`
      : ''
  const referer =
    headers.referer === undefined ? '' : `, referer: ${escapeMessage(headers.referer)}`
  return `${head} [client ${clientOf(delivery)}:${clientPort}] ${said}${subject}${referer}\n`
}

function asJson(entry: ErrorEntry, delivery?: Delivery): string {
  const request = delivery && {
    site: serverName(delivery),
    client: clientOf(delivery),
    request: toText(requestLine(delivery)),
  }
  const said = { ...entry, message: toText(entry.message) }
  return `${jsonLine({ time: new Date().toISOString(), pid: process.pid, ...said, ...request })}\n`
}

/** Writes a request's errors to its server's `ErrorLog`, and all others to Hostyard's own. */
export class ErrorLog {
  private readonly own: LogFile
  private readonly timeOf = errorTimeWriter()

  constructor(
    path: string,
    private readonly options: Options = {},
  ) {
    this.own = new LogFile(path, options.onTrouble)
  }

  add(message: string, delivery?: Delivery): void {
    if (delivery) delivery.remark ??= message
    this.write({ module: 'hostyard', level: 'error', message: toBytes(message) }, delivery)
  }

  /** Logs why a request is refused, which its client is never told. */
  noteFailure(delivery: Delivery): void {
    const entry = delivery.exchange && failureEntry(delivery.exchange)
    if (entry) this.write(entry, delivery)
  }

  flush(): Promise<void> {
    return this.own.flush()
  }

  flushSync(): void {
    this.own.flushSync()
  }

  private write(entry: ErrorEntry, delivery?: Delivery): void {
    const { json, named } = this.options
    const exchange = delivery?.exchange
    if (exchange && !isLogged(exchange.settings, entry)) return
    const path = exchange?.visit.server.settings.get(errorLog)?.path ?? null
    if (path === DISCARD) return
    const plain = () => apacheLine(entry, this.timeOf(Date.now()), delivery)
    const ownLine = json ? asJson(entry, delivery) : plain()
    if (path === null || !named) return this.own.append(ownLine)
    const line = json ? plain() : ownLine
    named.append(path, vhostIdOf(delivery), line, this.own, ownLine)
  }
}
