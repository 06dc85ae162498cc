import { join } from 'node:path'
import type { Check } from '../model/check.ts'
import type { Vhost } from '../model/config.ts'
import { withVhostDefaults } from '../model/defaults.ts'
import type { Edit } from '../model/edit.ts'
import { parseServerName } from '../model/host-name.ts'
import { vhostLabel } from '../model/label.ts'
import type { ServerPathInput, ServerPathPlan } from '../model/server-path.ts'
import { prefixCovers } from '../directives/url.ts'
import type { RoutingTable } from '../routing/table.ts'
import { tlsDirectivesOf } from './edits.ts'
import { checkArrival } from './checks/sites.ts'
import { defaultSitesFolder, FOLDER_RULE, InputError, parseFolder } from './input.ts'
import { timeSlicer } from './budget.ts'
import { linksPage } from './pages.ts'
import { claimsOf, isRealName } from './reach/claims.ts'
import { requestAt, RequestFinder } from './reach/request-finder.ts'
import { documentRootOf } from './tree.ts'
import { linkItem, LINKS_NAME, linksSite, linkTo, prefixUrl } from './server-path/parts.ts'
import { serverPathFields, suggestPrefix } from './server-path/parts.ts'
import { whyUnsafe } from './server-path/safety.ts'
import type { Surroundings } from './surroundings.ts'
import { vhostRef } from './answers.ts'

const MAX_SITES = 500

/**
 * Lets clients with no `Host` reach each site of a name-based group: a prefix and a rewrite rule
 * for each, and in front a primary with a page of links. Run again, it brings them up to date.
 * Throws InputError.
 */
export async function planServerPaths(
  table: RoutingTable,
  input: ServerPathInput,
  around: Surroundings,
): Promise<ServerPathPlan> {
  const { address } = input
  const finder = new RequestFinder(table, around)
  const scope = finder.scope(address)
  const named =
    scope.group?.members().filter((vhost) => claimsOf(vhost, scope).some(isRealName)) ?? []
  const primary = scope.group?.primary
  if (!primary || named.length === 0)
    throw new InputError('address', `${address} has no vhost with a name.`)
  if (named.length > MAX_SITES) {
    throw new InputError(
      'address',
      `${address} has more than the ${MAX_SITES} sites that one page of links can offer.`,
    )
  }

  const existing = scope.group?.near(LINKS_NAME).find((one) => one.serverName === LINKS_NAME)
  const usual = join(
    defaultSitesFolder(),
    `links-${address.replace(/\*/g, 'any').replace(/[^\w.]+/g, '-')}`,
  )
  const folder = parseFolder(input.folder ?? existing?.documentRoot ?? usual)
  if (folder === null) throw new InputError('folder', FOLDER_RULE)

  const endpoint = finder.nominalEndpoint(address)
  const yieldIfDue = timeSlicer()
  const offered = withPrefixes(finder, named, input.prefixes ?? {}).map(({ vhost, prefix }) => {
    const patch = serverPathFields(vhost.directives, prefix, documentRootOf(vhost, table.main))
    return { vhost, prefix, patch }
  })
  const put = offered.map(({ vhost, patch }) => ({ ...vhost, ...patch }))
  const trial = table.fork({ put, remove: [] })
  const sites: typeof offered = []
  const skipped: Check[] = []
  for (const site of offered) {
    await yieldIfDue()
    const cause = await whyUnsafe(finder, trial, address, site)
    if (cause === null) sites.push(site)
    else skipped.push(skipping(site.vhost, cause))
  }
  if (sites.length === 0) throw new InputError('address', skipped[0]?.message ?? '')

  const links = sites.map(({ vhost, prefix }) => linkTo(vhost, prefix, address))
  const fields = linksSite(address, links)
  const pageFields = {
    ...fields,
    documentRoot: null,
    directives: [...tlsDirectivesOf(existing ?? primary, address), ...fields.directives],
  }
  const edits = sites.map(({ vhost, patch }): Edit => ({ kind: 'update', id: vhost.id, patch }))
  if (!existing) edits.push({ kind: 'create', vhost: pageFields, before: primary.id })
  else edits.push({ kind: 'update', id: existing.id, patch: pageFields })
  if (existing && existing !== primary)
    edits.push({ kind: 'move', id: existing.id, before: primary.id })

  const page = {
    ...withVhostDefaults(pageFields),
    id: existing?.id ?? 'planned',
    position: primary.position - 1,
  }
  const changed = sites.map(({ vhost, patch }) => ({ ...vhost, ...patch }))
  const after = new RequestFinder(table.fork({ put: [page, ...changed], remove: [] }), around)
  const wanted = [page, ...changed].map((vhost) => ({
    vhost,
    request: requestAt(endpoint, null, prefixUrl(vhost.serverPath ?? '/')),
  }))
  const checks: Check[] = []
  for (const { vhost, request } of wanted) {
    await yieldIfDue()
    checks.push((await checkArrival(after, vhost, request)).check)
  }
  const copy = { path: `${folder}/index.html`, html: linksPage(links.map(linkItem).join('\n')) }
  return {
    summary: `Let clients with no Host reach the sites of ${address}`,
    edits,
    folders: input.folder === undefined ? [] : [folder],
    pages: input.folder === undefined ? [] : [copy],
    requests: wanted.map(({ request }) => request),
    checks: [...checks, ...skipped],
    sites: sites.map(({ vhost, prefix }) => ({ vhost: vhostRef(vhost), prefix })),
    folder,
  }
}

function skipping(vhost: Vhost, cause: string): Check {
  const own = vhost.serverPath
    ? ` It keeps its ServerPath ${vhost.serverPath}, which you may want to remove.`
    : ''
  return {
    outcome: 'fails',
    message: `${vhostLabel(vhost)} is left out. ${cause}${own}`,
    request: null,
  }
}

function withPrefixes(
  { table, around }: RequestFinder,
  vhosts: Vhost[],
  given: Record<string, string>,
) {
  const chosen = new Map<string, string>()
  for (const [id, text] of Object.entries(given)) {
    if (!vhosts.some((vhost) => vhost.id === id)) {
      throw new InputError(`prefixes.${id}`, 'No named vhost on this address has this id.')
    }
    if (!/^(\/[\w~-][\w.~-]*)+\/?$/.test(text)) {
      throw new InputError(
        `prefixes.${id}`,
        'Must be a path of letters, digits and dashes, such as /shop/.',
      )
    }
    chosen.set(id, text.replace(/\/?$/, '/'))
  }

  // A site keeps its own ServerPath, unless that would hide the links or another site, or be hidden.
  for (const [index, { id, serverPath }] of vhosts.entries()) {
    if (!serverPath || serverPath === '/' || chosen.has(id)) continue
    const clashes = vhosts.some((other, at) => {
      const prefix = chosen.get(other.id)
      if (prefix === undefined) return false
      return at < index ? prefixCovers(prefix, serverPath) : prefixCovers(serverPath, prefix)
    })
    if (!clashes) chosen.set(id, serverPath)
  }

  const taken = new Set([...chosen.values()].map((prefix) => `/${prefix.split('/')[1]}/`))
  const suggest = (vhost: Vhost): string => {
    const prefix = suggestPrefix(parseServerName(vhostLabel(vhost)).name, taken)
    // A prefix hides the site's own folder of that name.
    const root = documentRootOf(vhost, table.main)
    const hides =
      root !== null && typeof around.files.stat(join(root, prefix.slice(0, -1))) !== 'string'
    return hides ? suggest(vhost) : prefix
  }
  const sites = vhosts.map((vhost) => ({ vhost, prefix: chosen.get(vhost.id) ?? suggest(vhost) }))
  for (const site of sites) {
    const first = sites.find(({ prefix }) => prefixCovers(prefix, site.prefix))
    if (!first || first === site) continue
    throw new InputError(
      `prefixes.${site.vhost.id}`,
      `${site.prefix} would never reach ${vhostLabel(site.vhost)}: ${vhostLabel(first.vhost)} stands earlier, with ${first.prefix}.`,
    )
  }
  return sites
}
