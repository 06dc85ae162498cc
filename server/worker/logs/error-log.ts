import { toBytes, toText } from '../../directives/bytes.ts'
import { errorLog, failureEntry, isLogged } from '../../directives/logs/error.ts'
import { DISCARD } from '../../directives/logs/log-path.ts'
import type { ErrorEntry } from '../../directives/stop.ts'
import type { Transaction } from '../transaction.ts'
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
export function troubleOf(transaction: Transaction): string | undefined {
  return transaction.exchange?.visit.failure?.reason ?? transaction.remark
}

function apacheLine(
  { module, level, message }: ErrorEntry,
  time: string,
  transaction?: Transaction,
): string {
  const head = `[${time}] [${module}:${level}] [pid ${process.pid}]`
  const said = escapeMessage(message)
  if (!transaction) return `${head} ${said}\n`
  const { port, clientPort, headers } = transaction.request
  // Apache's own messages stay word for word.
  const subject =
    module === 'hostyard'
      ? ` (${escapeField(serverName(transaction))}:${port} "${escapeField(requestLine(transaction))}")`
      : ''
  const referer =
    headers.referer === undefined ? '' : `, referer: ${escapeMessage(headers.referer)}`
  return `${head} [client ${clientOf(transaction)}:${clientPort}] ${said}${subject}${referer}\n`
}

function asJson(entry: ErrorEntry, transaction?: Transaction): string {
  const request = transaction && {
    site: serverName(transaction),
    client: clientOf(transaction),
    request: toText(requestLine(transaction)),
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

  add(message: string, transaction?: Transaction): void {
    if (transaction) transaction.remark ??= message
    this.write({ module: 'hostyard', level: 'error', message: toBytes(message) }, transaction)
  }

  /** Logs why a request is refused, which its client is never told. */
  noteFailure(transaction: Transaction): void {
    const entry = transaction.exchange && failureEntry(transaction.exchange)
    if (entry) this.write(entry, transaction)
  }

  flush(): Promise<void> {
    return this.own.flush()
  }

  flushSync(): void {
    this.own.flushSync()
  }

  private write(entry: ErrorEntry, transaction?: Transaction): void {
    const { json, named } = this.options
    const exchange = transaction?.exchange
    if (exchange && !isLogged(exchange.settings, entry)) return
    const path = exchange?.visit.server.settings.get(errorLog)?.path ?? null
    if (path === DISCARD) return
    const plain = () => apacheLine(entry, this.timeOf(Date.now()), transaction)
    const ownLine = json ? asJson(entry, transaction) : plain()
    if (path === null || !named) return this.own.append(ownLine)
    const line = json ? plain() : ownLine
    named.append(path, vhostIdOf(transaction), line, this.own, ownLine)
  }
}
