import { createHash } from 'node:crypto'
import type { MainServer, Vhost } from '../../model/config.ts'
import { withVhostDefaults } from '../../model/defaults.ts'
import { httpSide, splitOf } from '../../model/http-side.ts'
import { directiveLine } from '../../syntax/print.ts'
import { ADDRESSES, BEGIN, DOLLAR, END, HTTP_SIDE_BEGIN, ONLY } from '../markers.ts'
import { writeVhost } from './vhost.ts'

const OWN_DIRECTIVE = /^(\s*)(?=HTTPS(?:Port|Redirect)\b)/i

/** Tells import whether a block is still as it was generated. */
export function seal(lines: readonly string[]): string {
  const text = lines.join('').replaceAll(`\${${DOLLAR}}`, '$').replace(/\s/g, '')
  return `${HTTP_SIDE_BEGIN} ${createHash('sha256').update(text).digest('hex').slice(0, 8)}`
}

/**
 * A vhost as the export has it. One with `HTTPSPort` becomes the two that Apache needs, and the
 * second stands in a block that import leaves out again.
 */
export function exportVhost(
  vhost: Vhost,
  main: MainServer,
  additions: readonly string[] = [],
  places?: Map<string, number>,
): string[] {
  const split = vhost.enabled ? splitOf(vhost) : null
  const hideOwn = (lines: string[]) => lines.map((line) => line.replace(OWN_DIRECTIVE, `$1${ONLY}`))
  if (!split?.plain.length) return hideOwn(writeVhost(vhost, additions, places))

  const { addresses, serverName, serverAliases, serverPath, documentRoot } = vhost
  const marker = directiveLine(ADDRESSES, addresses)
  const own =
    split.secure.length > 0
      ? hideOwn(writeVhost({ ...vhost, addresses: split.secure }, [marker, ...additions], places))
      : writeVhost(vhost, [], places).map((line) => (/^\s*#/.test(line) ? line : ONLY + line))
  const side = withVhostDefaults({
    addresses: split.plain,
    serverName,
    serverAliases,
    serverPath,
    documentRoot: split.redirectTo === null ? documentRoot : null,
    directives: httpSide(vhost.directives, main, split.redirectTo),
  })
  const unmarked = additions.filter((line) => !line.startsWith(BEGIN) && line !== END)
  const lines = writeVhost(side, unmarked)
  return [...own, seal(lines), ...lines, END]
}
