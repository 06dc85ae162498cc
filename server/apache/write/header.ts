import { modulesFor } from '../../directives/catalog.ts'
import type { Config } from '../../model/config.ts'
import { COMMENT, walkDirectives } from '../../model/directive.ts'
import { HEADER, MODULES } from '../markers.ts'
import { BUILT_IN } from '../read/loaded-modules.ts'

/** What Hostyard does unasked: refuse `.ht*` files, find or list an index, and name types. */
const ALWAYS = ['mod_authz_core', 'mod_autoindex', 'mod_dir', 'mod_mime']

export const HEADER_LENGTH = 2

/** The modules are sorted, which is an order that Apache can load them in. */
export function writeHeader({ main, vhosts }: Config): string[] {
  const modules = new Set(ALWAYS)
  for (const { directives } of [main, ...vhosts.filter(({ enabled }) => enabled)]) {
    for (const { directive } of walkDirectives(directives)) {
      if (directive.name !== COMMENT) for (const one of modulesFor(directive)) modules.add(one)
    }
  }
  const loadable = [...modules]
    .filter((name) => name.startsWith('mod_') && !BUILT_IN.test(name.slice(4)))
    .sort()
  return [HEADER, [MODULES, ...loadable].join(' ')]
}
