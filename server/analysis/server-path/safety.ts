import type { Vhost } from '../../model/config.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { preview } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { requestsFor } from '../checks/sites.ts'
import { probePaths } from '../probes/paths.ts'
import { OUTSIDE_CLIENT } from '../probes/probes.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { isEngineOff, prefixUrl } from './parts.ts'

const MOST_PATHS = 200

/**
 * Why a prefix could open what a site keeps closed, or null. Each path that the site refuses today is
 * asked of `after`: as it is and behind the prefix, with the site's name and with no `Host`.
 */
export async function whyUnsafe(
  before: RequestFinder,
  after: RoutingTable,
  address: string,
  { vhost, prefix }: { vhost: Vhost; prefix: string },
): Promise<string | null> {
  if (isEngineOff(vhost.directives)) {
    return 'Its rewrite engine is off, and without it a prefix leads past the rules that guard a path. Add RewriteEngine On, or remove its rewrite rules, and run this again.'
  }
  const { table, around } = before
  const [named] = requestsFor(before, vhost, address)
  if (!named) return null
  const statusOf = async (on: RoutingTable, request: Partial<PreviewRequest>) =>
    (await preview(on, { ...named, client: OUTSIDE_CLIENT, ...request }, around)).status ?? 200
  const stem = prefixUrl(prefix).slice(0, -1)
  const paths = probePaths(vhost, table.main, around.files).slice(0, MOST_PATHS)
  for (const target of new Set(paths.flatMap((path) => [path, path.replace(/\/?$/, '/')]))) {
    const status = await statusOf(table, { target })
    if (![401, 403, 410].includes(status)) continue
    const behind = { target: stem + target }
    const wasClosed = (await statusOf(table, behind)) >= 400
    const noHost = { ...behind, host: null }
    for (const request of [{ target }, noHost, ...(wasClosed ? [behind] : [])]) {
      if ((await statusOf(after, request)) >= 300) continue
      return `It answers ${target} with ${status}, but with a prefix it would serve ${request.target}.`
    }
  }
  return null
}
