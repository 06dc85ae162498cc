import { placeOf } from '../../directives/cache/place.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { cacheDirOf } from '../../worker/cache/layout.ts'

export function mentions({ directives }: MainServer, ...names: string[]): boolean {
  return [...walkDirectives(directives)].some(({ directive }) => isNamed(directive, ...names))
}

/** Where a vhost, or with null the main server, keeps its responses. */
export function cacheDirFor(dataDir: string, main: MainServer, vhost: Vhost | null) {
  const placing = vhost && mentions(vhost, 'CacheRoot', 'CacheSize') ? vhost : null
  const place = placeOf(serverFor(main, placing).settings, vhost?.id ?? null)
  return { ...cacheDirOf(place, dataDir), shared: place.shared }
}
