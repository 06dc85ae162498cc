import { join } from 'node:path'
import type { Vhost } from '../model/config.ts'
import type { Edit } from '../model/edit.ts'
import { parseServerName } from '../model/host-name.ts'
import { vhostLabel } from '../model/label.ts'
import type { ServerPathInput, ServerPathPlan } from '../model/server-path.ts'
import { prefixCovers } from '../directives/url.ts'
import type { RoutingTable } from '../routing/table.ts'
import { tlsDirectivesOf } from './catch-all.ts'
import { defaultSitesFolder, FOLDER_RULE, parseFolder } from './folder-input.ts'
import { InputError } from './input-error.ts'
import { encodePath } from './probes/encode-path.ts'
import { claimsOf, isRealName } from './reach/claims.ts'
import { requestAt, Survey } from './reach/survey.ts'
import { documentRootOf } from './rules/document-root.ts'
import { grantOf } from './rules/tree.ts'
import { LINKS_NAME, linksSite, serverPathFields, suggestPrefix } from './server-path/parts.ts'
import type { Surroundings } from './surroundings.ts'
import { vhostRef } from './vhost-ref.ts'

const MAX_SITES = 500

/**
 * Lets clients with no `Host` reach each site of a name-based group: a prefix and a rewrite rule
 * for each, and in front a primary with a page of links. Run again, it brings them up to date.
 * Throws InputError.
 */
export function planServerPaths(
  table: RoutingTable,
  input: ServerPathInput,
  around: Surroundings,
): ServerPathPlan {
  const { address } = input
  const survey = new Survey(table, around)
  const contest = survey.contest(address)
  const named =
    contest.group?.members().filter((vhost) => claimsOf(vhost, contest).some(isRealName)) ?? []
  const primary = contest.group?.primary
  if (!primary || named.length === 0)
    throw new InputError('address', `${address} has no vhost with a name.`)
  if (named.length > MAX_SITES) {
    throw new InputError(
      'address',
      `${address} has more than the ${MAX_SITES} sites that one page of links can offer.`,
    )
  }

  const existing = primary.serverName === LINKS_NAME ? primary : undefined
  const usual = join(
    defaultSitesFolder(),
    `links-${address.replace(/\*/g, 'any').replace(/[^\w.]+/g, '-')}`,
  )
  const folder = parseFolder(input.folder ?? existing?.documentRoot ?? usual)
  if (folder === null) throw new InputError('folder', FOLDER_RULE)

  const sites = withPrefixes(survey, named, input.prefixes ?? {})
  const links = sites.map(({ vhost, prefix }) => ({
    label: vhostLabel(vhost),
    href: encodePath(prefix.replace(/\/*$/, '/').replace(/^\/*/, '/')),
  }))
  const { vhost: fields, page } = linksSite(address, folder, links)
  const vhost = {
    ...fields,
    directives: [...tlsDirectivesOf(primary, address), ...fields.directives, grantOf(folder)],
  }
  const edits = sites.map(({ vhost: { id, directives }, prefix }): Edit => ({
    kind: 'update',
    id,
    patch: serverPathFields(directives, prefix),
  }))
  if (!existing) edits.push({ kind: 'create', vhost, before: primary.id })
  else if (existing.documentRoot !== folder)
    edits.push({ kind: 'update', id: existing.id, patch: vhost })

  const endpoint = survey.nominalEndpoint(address)
  return {
    summary: `Let clients with no Host reach the sites of ${address}`,
    edits,
    folders: [folder],
    pages: [page],
    requests: ['/', ...links.map(({ href }) => href)].map((target) =>
      requestAt(endpoint, null, target),
    ),
    sites: sites.map(({ vhost, prefix }) => ({ vhost: vhostRef(vhost), prefix })),
    folder,
  }
}

function withPrefixes({ table, around }: Survey, vhosts: Vhost[], given: Record<string, string>) {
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
