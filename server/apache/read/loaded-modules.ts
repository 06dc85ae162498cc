import { hasModule } from '../../directives/catalog.ts'

/** What Debian compiles into Apache, and so has no `LoadModule` for. */
export const BUILT_IN = /^(?:core|http|so|watchdog|log_config|logio|version|unixd)$/

/** No server works without one of these, so a config that loads none lists only its extras. */
const BASIC = /^(?:mpm_\w+|authz_core|authz_host|access|mime|dir)$/

const ODD_SOURCE_FILES = new Map([
  ['core.c', 'core'],
  ['http_core.c', 'http'],
  ['prefork.c', 'mpm_prefork'],
  ['worker.c', 'mpm_worker'],
  ['event.c', 'mpm_event'],
  ['util_ldap.c', 'ldap'],
])

/** One name for `mod_ssl.c` and `ssl_module`. To Apache, a bare `mod_ssl` names no module. */
function shortName(name: string): string | null {
  const [, file, symbol] = /^(?:mod_(\w+)\.c(?:pp)?|(\w+)_module)$/.exec(name) ?? []
  return file ?? symbol ?? ODD_SOURCE_FILES.get(name) ?? null
}

/** Which modules the old server had, as far as its config has told by now. */
export class LoadedModules {
  private readonly loaded = new Set<string>()
  /** Whether the config lists its modules itself. Until it does, Hostyard's stand in. */
  listed = false

  load(name: string): void {
    const short = shortName(name)
    if (short === null) return
    this.loaded.add(short)
    this.listed ||= BASIC.test(short)
  }

  /** Whether a line has loaded it, or none needs to. */
  certainlyHas(name: string): boolean {
    const short = shortName(name)
    return short !== null && (this.loaded.has(short) || BUILT_IN.test(short))
  }

  has(name: string): boolean {
    return this.certainlyHas(name) || (!this.listed && hasModule(name))
  }
}
