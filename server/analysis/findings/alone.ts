import type { MainServer, Vhost } from '../../model/config.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { RoutingTable } from '../../routing/table.ts'
import { addressParts } from '../reach/endpoints.ts'

/**
 * A table in which one vhost, or with null the main server, gets every request, and a request for
 * it. It lets the engine say what a server does even where nothing reaches it yet.
 */
export function alone(
  main: MainServer,
  vhost: Vhost | null,
): { table: RoutingTable; request: PreviewRequest } {
  const address = addressParts(vhost?.addresses[0] ?? '*:*')
  const port = address.port === '*' ? 80 : address.port
  const listeners = [{ address: `*:${port}` }]
  return {
    table: RoutingTable.from({ listeners, main, vhosts: vhost ? [vhost] : [] }),
    request: {
      ip: address.ip === '*' ? '127.0.0.1' : address.ip,
      port,
      host: 'localhost',
      target: '/',
    },
  }
}
