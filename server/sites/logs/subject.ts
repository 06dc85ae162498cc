import type { Vhost } from '../../model/config.ts'
import { parseServerName } from '../../model/host-name.ts'
import type { Delivery } from '../delivery.ts'
import { escapeField } from './escape.ts'

const names = new WeakMap<Vhost, string>()

/** The name of the server that answered, and the port: `%v:%p`. */
export function serverOf({ decision, site, request }: Delivery): string {
  const vhost = decision?.vhost
  if (!vhost?.serverName) return `${escapeField(site.table.mainName ?? request.ip)}:${request.port}`
  let name = names.get(vhost)
  if (name === undefined) {
    name = escapeField(parseServerName(vhost.serverName).name)
    names.set(vhost, name)
  }
  return `${name}:${request.port}`
}

export function requestLine({ request, incoming }: Delivery): string {
  return `${request.method} ${escapeField(request.target)} HTTP/${incoming.httpVersion}`
}
