import type { RoutingMap } from '../../server/model/routing-map.ts'

/** URLs that reach the first sites of a map. */
export function exampleUrls({ groups }: RoutingMap): string[] {
  const urls = groups
    .flatMap(({ vhosts, https }) => vhosts.map(({ request }) => ({ request, https })))
    .flatMap(({ request, https }) => {
      if (!request?.host || request.host.endsWith('.invalid')) return []
      const name = request.host.replace(/:\d+$/, '')
      const port = request.port === (https ? 443 : 80) ? '' : `:${request.port}`
      return `${https ? 'https' : 'http'}://${name}${port}/`
    })
  return [...new Set(urls)]
}
