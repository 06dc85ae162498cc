import { hasModule } from '../../directives/catalog.ts'

const BUILT_IN = /^(?:core|http|so|watchdog|log_config|logio|version|unixd)$/

/** No server works without one of these, so a config that loads none lists only its extras. */
const BASIC = /^(?:mpm_\w+|authz_core|authz_host|access|mime|dir)$/

const SOURCE_FILES: Record<string, string> = {
  http_core: 'http',
  prefork: 'mpm_prefork',
  worker: 'mpm_worker',
  event: 'mpm_event',
  util_ldap: 'ldap',
}

/** One name for `mod_ssl.c`, `mod_ssl` and `ssl_module`. */
function shortName(name: string): string {
  const short = name.replace(/_module$|^mod_|\.c(?:pp)?$/g, '')
  return Object.hasOwn(SOURCE_FILES, short) ? (SOURCE_FILES[short] ?? short) : short
}

/** Which modules the old server had, as far as its config has told by now. */
export class LoadedModules {
  private readonly loaded = new Set<string>()
  /** Whether the config lists its modules itself. Until it does, Hostyard's stand in. */
  listed = false

  load(name: string): void {
    this.loaded.add(shortName(name))
    this.listed ||= BASIC.test(shortName(name))
  }

  /** Whether a line has loaded it, or none needs to. */
  certainlyHas(name: string): boolean {
    const short = shortName(name)
    return this.loaded.has(short) || BUILT_IN.test(short)
  }

  has(name: string): boolean {
    return this.certainlyHas(name) || (!this.listed && hasModule(`${shortName(name)}_module`))
  }
}
