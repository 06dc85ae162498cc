import { flagOf } from '../../directives/read.ts'
import { escapeHtml } from '../../directives/url.ts'
import type { ConfigChange, MainServer, Vhost, VhostFields } from '../../model/config.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import { splitOf } from '../../model/http-side.ts'
import { vhostLabel } from '../../model/label.ts'
import { KEPT_PREFIX_COMMENT, PREFIX_COMMENT, withoutPrefixRules } from '../../model/path-prefix.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { linksPage } from '../pages.ts'
import { encodePath, originOf } from '../url.ts'
import { claimsOf, isRealName } from '../reach/claims.ts'
import { plainName } from '../reach/sample-name.ts'
import { documentRootOf, holds, line } from '../tree.ts'

export const LINKS_NAME = 'links.invalid'
const PAGE_COMMENT = "The page of links. Hostyard keeps it in step with the sites' ServerPath."

interface Link {
  label: string
  href: string
}

/** A prefix made from a name, such as `/shop/` from `www.shop.test`, which it adds to `taken`. */
export function suggestPrefix(name: string, taken: Set<string>): string {
  const plain = name
    .toLowerCase()
    .replace(/^(\*|www)\./, '')
    .replace(/[^\w.-]+/g, '-')
    .replace(/^\.+/, '')
  const candidates = [plain.split('.')[0], plain].filter(Boolean).map((word) => `/${word}/`)
  let prefix = candidates.find((one) => !taken.has(one))
  for (let n = 2; prefix === undefined || taken.has(prefix); n++) prefix = `/${plain}-${n}/`
  taken.add(prefix)
  return prefix
}

/** Whether turning the rewrite engine on would overrule an `Off`, or wake rules at any depth. */
export function isEngineOff(directives: Directive[]): boolean {
  const holdsIdleRules = (level: Directive[]): boolean =>
    flagOf(level, 'RewriteEngine') === undefined &&
    level.some((one) => isNamed(one, 'RewriteRule') || holdsIdleRules(one.children ?? []))
  return (
    flagOf(directives, 'RewriteEngine') === false || holdsIdleRules(withoutPrefixRules(directives))
  )
}

/**
 * Gives a vhost a `ServerPath`, and rules that take the prefix off a request with no `Host`: first
 * for its own rewrite rules, and last for its aliases, proxies and `<Location>` sections. Without
 * them, the prefix would be a way round every rule that guards a path. They replace the rules of an
 * earlier run.
 */
export function serverPathFields(
  directives: Directive[],
  serverPath: string,
  root: string | null,
): Pick<VhostFields, 'serverPath' | 'directives'> {
  const kept = withoutPrefixRules(directives)
  const stem = serverPath.replace(/\/$/, '').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  if (stem === '') return { serverPath, directives: kept }
  const ours = (directive: Directive) => ({ ...directive, comment: PREFIX_COMMENT })
  const noHost = line('RewriteCond', '%{HTTP_HOST}', '^$')
  // Repeats go too, or ServerPath would take one more off after the guards had passed the path.
  const first = [noHost, line('RewriteRule', `^(?:${stem})+(?:/|$)(.*)`, '/$1')]
  const last = [
    noHost,
    line('RewriteCond', '%{REQUEST_URI}', `^${stem}(/|$)`),
    line('RewriteRule', '^/(.*)', '/$1', '[PT]'),
  ]
  const enable =
    flagOf(kept, 'RewriteEngine') || isEngineOff(kept) ? [] : [line('RewriteEngine', 'On')]
  // The document root takes a ServerPath off every request. An alias gets to the path before it.
  const mapsItself = root === null || holds(kept, 'VirtualDocumentRoot', 'VirtualDocumentRootIP')
  const alias = { ...line('Alias', serverPath, root + serverPath), comment: KEPT_PREFIX_COMMENT }
  return {
    serverPath,
    directives: [
      ...first.map(ours),
      ...kept,
      ...enable,
      ...last.map(ours),
      ...(mapsItself ? [] : [alias]),
    ],
  }
}

export const prefixUrl = (prefix: string) =>
  encodePath(prefix.replace(/\/*$/, '/').replace(/^\/*/, '/'))

/** A site that sends plain HTTP on to HTTPS would keep the prefix, so its link goes straight there. */
export function linkTo(vhost: Vhost, prefix: string, address: string): Link {
  const split = splitOf(vhost)
  const claim = claimsOf(vhost, { group: undefined, mainName: null }).find(isRealName)
  const port = split?.plain.includes(address) ? split.redirectTo : null
  const secure = claim && port !== null && originOf('https', plainName(claim.pattern), port)
  return { label: vhostLabel(vhost), href: secure ? `${secure}/` : prefixUrl(prefix) }
}

/** Leaves nothing that a rewrite rule's flags, or an expression, would take for its own. */
function inert(text: string): string {
  return escapeHtml(text).replace(/[^\w&;./:~ -]/gu, (one) => `&#${one.codePointAt(0)};`)
}

export function linkItem({ label, href }: Link): string {
  return `<li><a href="${inert(href)}">${inert(label)}</a></li>`
}

/**
 * Answers every path with the page of links. The page is config, so that it is reviewed, recorded
 * and undone with the sites. Each link has a line, since Apache limits one text to 8 KB.
 */
function pageDirectives(links: Link[]): Directive[] {
  const items = links.map((link) =>
    line('RewriteRule', '^', '-', `[E=links:%{ENV:links}${linkItem(link)}]`),
  )
  return [
    { ...line('RewriteEngine', 'On'), comment: PAGE_COMMENT },
    ...items,
    line('Redirect', '200', '/'),
    line('ErrorDocument', '200', linksPage('%{reqenv:links}').replaceAll('\n', '')),
  ]
}

/** The primary that offers the sites to a client with no `Host`. */
export function linksSite(address: string, links: Link[]) {
  return {
    addresses: [address],
    serverName: LINKS_NAME,
    note: 'Offers the sites to clients that send no Host. Keep it first.',
    directives: pageDirectives(links),
  }
}

const isLink = ({ args }: Directive) => args[2]?.startsWith('[E=links:') === true

/** A vhost that the helper has given rules, with them fitted to its `ServerPath` and its root. */
function withFittingRules(table: RoutingTable, main: MainServer, vhost: Vhost): Vhost {
  const old = table.vhost(vhost.id)
  const root = documentRootOf(vhost, main)
  const isAsBefore =
    old?.serverPath === vhost.serverPath && documentRootOf(old, table.main) === root
  const kept = isAsBefore ? vhost.directives : withoutPrefixRules(vhost.directives)
  if (kept.length === vhost.directives.length) return vhost
  if (vhost.serverPath === null) return { ...vhost, directives: kept }
  return {
    ...vhost,
    ...serverPathFields(kept, vhost.serverPath, root),
  }
}

/** A change, with what the helper wrote kept in step: each site's rules, and the pages of links. */
export function followServerPaths(table: RoutingTable, given: ConfigChange): ConfigChange {
  const { main = table.main } = given
  const fit = (vhost: Vhost) => withFittingRules(table, main, vhost)
  const changed = new Set([...given.remove, ...given.put.map(({ id }) => id)])
  // A site with no folder of its own has the main server's.
  const others = main.documentRoot === table.main.documentRoot ? [] : table.config().vhosts
  const heirs = others.filter((one) => !changed.has(one.id) && fit(one) !== one)
  const change = { ...given, put: [...given.put, ...heirs].map(fit) }
  const replaced = [...change.remove, ...change.put.map(({ id }) => id)].map((id) =>
    table.vhost(id),
  )
  const addresses = new Set(
    [...replaced, ...change.put].flatMap((vhost) => (vhost?.serverPath ? vhost.addresses : [])),
  )
  if (addresses.size === 0) return change
  const after = table.fork(change)
  const put = new Map(change.put.map((vhost) => [vhost.id, vhost]))
  for (const address of addresses) {
    const group = after.group(address)
    const page = group?.near(LINKS_NAME).find(({ serverName }) => serverName === LINKS_NAME)
    const at = page?.directives.findIndex(({ comment }) => comment?.trim() === PAGE_COMMENT) ?? -1
    if (!group || !page || at < 0) continue
    const links = group.withServerPath().map((one) => linkTo(one, one.serverPath ?? '', address))
    const items = pageDirectives(links).filter(isLink)
    const rest = page.directives.filter((one) => !isLink(one))
    put.set(page.id, { ...page, directives: rest.toSpliced(at + 1, 0, ...items) })
  }
  return { ...change, put: [...put.values()] }
}
