import { bracketed } from '../../model/address.ts'
import type { Delivery } from '../delivery.ts'
import { escapeMessage } from './escape.ts'
import { LogFile } from './log-file.ts'
import { requestLine, serverOf } from './subject.ts'
import { errorTime } from './time.ts'

/** Lines in the shape of Apache's error log. */
export class ErrorLog extends LogFile {
  add(message: string, delivery?: Delivery): void {
    const head = `[${errorTime(Date.now())}] [hostyard:error] [pid ${process.pid}]`
    if (!delivery) return this.append(`${head} ${escapeMessage(message)}`)
    const { request, decision } = delivery
    const client = `${bracketed(decision?.exchange.visit.client ?? request.client)}:${request.clientPort}`
    const subject = `(${serverOf(delivery)} "${requestLine(delivery)}")`
    this.append(`${head} [client ${client}] ${escapeMessage(message)} ${subject}`)
  }

  /** Logs why a request gets 403 or 5xx, which its client is never told. */
  noteFailure(delivery: Delivery): void {
    const failure = delivery.decision?.exchange.visit.failure
    if (!failure) return
    if (failure.status === 403 || failure.status >= 500) this.add(failure.reason, delivery)
  }
}
