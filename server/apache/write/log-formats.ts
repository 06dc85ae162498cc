import { STOCK_FORMATS } from '../../directives/logs/format.ts'
import type { Config } from '../../model/config.ts'
import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { LOG_FORMATS_BLOCK } from '../markers.ts'

function namesStockFormat(directive: Directive): boolean {
  const at = isNamed(directive, 'LogFormat')
    ? 0
    : isNamed(directive, 'CustomLog', 'GlobalLog')
      ? 1
      : -1
  return STOCK_FORMATS.has(directive.args[at]?.toLowerCase() ?? '')
}

/** Defines the nicknames that Hostyard knows unasked. The config's own definitions come later. */
export function logFormatsFor({ main, vhosts }: Config): string[] {
  for (const { directives } of [main, ...vhosts.filter(({ enabled }) => enabled)]) {
    for (const { directive } of walkDirectives(directives)) {
      if (namesStockFormat(directive)) return LOG_FORMATS_BLOCK
    }
  }
  return []
}
