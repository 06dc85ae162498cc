import type { Exchange } from '../exchange.ts'
import { accessLogsOf, firstExchange } from './access.ts'

/** Tells a trace which of the config's access logs take the request. */
export function traceLogs(exchange: Exchange): void {
  for (const { admits, path, text, source } of accessLogsOf(exchange.visit.server.settings)) {
    let admitted = false
    try {
      admitted = admits?.(firstExchange(exchange)) ?? true
    } catch {
      // A condition that fails logs nothing.
    }
    const where = path === null ? ", in Hostyard's own log" : ''
    const effect = admitted ? `logs it${where}` : 'leaves it out'
    exchange.trace?.('response', admitted ? 'note' : 'lost', `${text} ${effect}.`, source)
  }
}
