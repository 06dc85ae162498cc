import type { Config, MainServer } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import { CACHE_BLOCK } from '../markers.ts'

const cacheDirectives = new WeakMap<MainServer, { enables: boolean; listsHeaders: boolean }>()

function cacheUseOf(server: MainServer) {
  const known = cacheDirectives.get(server)
  if (known) return known
  const all = [...walkDirectives(server.directives)]
  const has = (name: string) => all.some(({ directive }) => isNamed(directive, name))
  const use = { enables: has('CacheEnable'), listsHeaders: has('CacheIgnoreHeaders') }
  cacheDirectives.set(server, use)
  return use
}

/** The main server's guard covers every vhost, but for one whose own list of headers replaces it. */
export function cacheGuards({ main, vhosts }: Config) {
  const enabled = vhosts.filter((vhost) => vhost.enabled)
  const caches = cacheUseOf(main).enables || enabled.some((vhost) => cacheUseOf(vhost).enables)
  return {
    main: caches ? CACHE_BLOCK : [],
    vhosts: caches ? enabled.filter((vhost) => cacheUseOf(vhost).listsHeaders) : [],
  }
}
