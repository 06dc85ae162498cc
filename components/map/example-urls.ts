import type { RoutingMap } from '../../server/model/routing-map.ts'

/** URLs that reach the first sites of a map. */
export function exampleUrls({ groups }: RoutingMap): string[] {
  const urls = groups
    .flatMap(({ vhosts }) => vhosts)
    .flatMap(({ request }) => {
      if (!request?.host || request.host.endsWith('.invalid')) return []
      const name = request.host.replace(/:\d+$/, '')
      if (request.port === 443) return `https://${name}/`
      return `http://${name}${request.port === 80 ? '' : `:${request.port}`}/`
    })
  return [...new Set(urls)]
}
