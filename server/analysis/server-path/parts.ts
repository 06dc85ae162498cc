import type { VhostFields } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import { linksPage } from '../pages.ts'
import { flagOf } from '../rules/rule.ts'
import { line } from '../rules/tree.ts'

export const LINKS_NAME = 'links.invalid'
const RULE_COMMENT = 'Links that carry the ServerPath work with or without a Host.'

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

/**
 * Gives a vhost a `ServerPath`, and a rule that takes the prefix off before aliases, proxies and
 * `<Location>` sections see the path. It replaces the rule of an earlier run.
 */
export function serverPathFields(
  directives: Directive[],
  serverPath: string,
): Pick<VhostFields, 'serverPath' | 'directives'> {
  const kept = directives.filter(({ comment }) => comment?.trim() !== RULE_COMMENT)
  const engine = flagOf(kept, 'RewriteEngine')
  // Turning the engine on would wake rules that were left asleep. ServerPath alone serves the root.
  const asleep =
    engine === false || (!engine && kept.some(({ name }) => /^RewriteRule$/i.test(name)))
  const stem = serverPath.replace(/\/$/, '').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  if (asleep || stem === '') return { serverPath, directives: kept }
  // It stands last, so that it never cuts short a rule that refuses or redirects.
  const rule = { ...line('RewriteRule', `^${stem}/(.*)`, '/$1', '[PT]'), comment: RULE_COMMENT }
  return {
    serverPath,
    directives: [...kept, ...(engine ? [] : [line('RewriteEngine', 'On')]), rule],
  }
}

/** The primary that answers every path with a page of links, and that page. */
export function linksSite(
  address: string,
  folder: string,
  links: { label: string; href: string }[],
) {
  const path = `${folder}/index.html`
  return {
    vhost: {
      addresses: [address],
      serverName: LINKS_NAME,
      documentRoot: folder,
      note: 'Offers the sites to clients that send no Host. Keep it first.',
      directives: [line('RewriteEngine', 'On'), line('RewriteRule', '^/', '/index.html', '[PT]')],
    },
    page: { path, html: linksPage(links) },
  }
}
