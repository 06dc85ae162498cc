import { sourceOf, type Exchange } from './exchange.ts'
import { stop, type Stop } from './stop.ts'
import { climbsOut, prefixCovers, resolveDots } from './url.ts'

/** Joins a URL path to the document root, less the vhost's `ServerPath`. */
export function mapToDocumentRoot(exchange: Exchange, uri: string): Stop | 'done' {
  const { server } = exchange.visit
  const { documentRoot, serverPath } = server
  if (!uri.startsWith('/')) return stop(400, `${uri} isn't a path.`)
  const prefixed = serverPath !== null && prefixCovers(serverPath, uri)
  const rest = prefixed ? uri.slice(serverPath.length) : uri
  if (prefixed) {
    const text = `ServerPath ${serverPath} is taken off the front of the path.`
    exchange.trace?.('map', 'note', text, sourceOf(server, 'serverPath'))
  }
  if (climbsOut(rest)) return stop(403, `${uri} leads out of the document root.`)
  if (documentRoot === null) {
    exchange.filename = null
    exchange.trace?.('map', 'lost', 'There is no document root.', sourceOf(server, 'documentRoot'))
    return 'done'
  }
  exchange.filename = documentRoot + resolveDots(rest.startsWith('/') ? rest : `/${rest}`)
  exchange.trace?.('map', 'won', `The document root makes it ${exchange.filename}.`, {
    vhostId: server.vhost?.documentRoot ? server.vhost.id : null,
    field: 'documentRoot',
  })
  return 'done'
}
