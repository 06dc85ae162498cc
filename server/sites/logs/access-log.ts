import type { Delivery } from '../delivery.ts'
import { escapeField } from './escape.ts'
import { LogFile } from './log-file.ts'
import { requestLine, serverOf } from './subject.ts'
import { accessTime } from './time.ts'

/** nginx's status for a client that left before any answer. Apache has none. */
const CLIENT_LEFT = 499

/** Apache's `vhost_combined`: `%v:%p %h %l %u %t "%r" %>s %O "%{Referer}i" "%{User-Agent}i"`. */
export class AccessLog extends LogFile {
  /** Logs the request when its response has ended, whole or not. */
  watch(delivery: Delivery): void {
    const arrived = Date.now()
    delivery.response.on('close', () => this.append(lineFor(delivery, arrived)))
  }
}

function lineFor(delivery: Delivery, arrived: number): string {
  const { connection, request, response, decision } = delivery
  const written = connection.socket.bytesWritten
  const sent = written - connection.logged
  connection.logged = written

  const client = decision?.exchange.visit.client ?? request.client
  const user = decision?.exchange.user
  const who = `${client} - ${user ? escapeField(user).replaceAll(' ', '\\x20') : '-'}`
  const status = response.headersSent ? response.statusCode : CLIENT_LEFT
  const { referer = '-', 'user-agent': agent = '-' } = request.headers
  const what = `"${requestLine(delivery)}" ${status} ${sent}`
  const from = `"${escapeField(referer)}" "${escapeField(agent)}"`
  return `${serverOf(delivery)} ${who} [${accessTime(arrived)}] ${what} ${from}`
}
