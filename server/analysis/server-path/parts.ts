import type { VhostFields } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import { linksPage } from '../pages.ts'
import { flagOf } from '../../directives/read.ts'
import { line } from '../rules/tree.ts'

export const LINKS_NAME = 'links.invalid'
const RULE_COMMENT = 'Takes the ServerPath off.'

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
 * Gives a vhost a `ServerPath`, and rules that take the prefix off: first for its own rewrite rules,
 * and last for its aliases, proxies and `<Location>` sections. Without them, the prefix would be a
 * way round every rule that guards a path. They replace the rules of an earlier run.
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
  const ours = (directive: Directive) => ({ ...directive, comment: RULE_COMMENT })
  // Repeats go too, or ServerPath would take one more off after the guards had passed the path.
  const first = ours(line('RewriteRule', `^(?:${stem})+/(.*)`, '/$1'))
  const last = [
    line('RewriteCond', '%{REQUEST_URI}', `^${stem}/`),
    line('RewriteRule', '^/(.*)', '/$1', '[PT]'),
  ]
  const enable = engine ? [] : [line('RewriteEngine', 'On')]
  return { serverPath, directives: [first, ...kept, ...enable, ...last.map(ours)] }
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
