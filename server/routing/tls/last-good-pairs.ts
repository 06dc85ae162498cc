import { setImmediate as pause } from 'node:timers/promises'
import type { Environment } from '../../directives/environment.ts'
import type { Pem } from '../../directives/files.ts'
import type { TlsSettings } from '../../directives/tls/session.ts'
import { tlsSettings } from '../../directives/tls/settings.ts'
import type { Vhost } from '../../model/config.ts'
import { serverFor } from '../compile-server.ts'
import type { RoutingTable } from '../table.ts'
import { parsePem, readCredentials, type Credentials, type PemFiles } from './credentials.ts'
import { namesKey } from './key-guard.ts'

const AT_A_TIME = 20

function pathsOf({ pairs, chain }: TlsSettings): string[] {
  const named = pairs.flatMap(({ certificate, key }) => [certificate, key])
  return [...named, ...(chain ? [chain] : [])].map(({ path }) => path)
}

export function keepPair({ files, lastGoodPairs }: Environment, settings: TlsSettings): void {
  const paths = pathsOf(settings)
  const read = new Map<string, { value: Pem }>()
  for (const path of paths) {
    const loaded = files.load(path, parsePem, 'root')
    if (typeof loaded === 'string') return
    read.set(path, loaded)
  }
  lastGoodPairs.set(paths.join('\0'), read)
}

function lastGoodPair({ lastGoodPairs }: Environment, settings: TlsSettings): PemFiles | undefined {
  const read = lastGoodPairs.get(pathsOf(settings).join('\0'))
  return read && { load: (path) => read.get(path) ?? 'missing' }
}

/** Null if this process has never read the files whole and fitting. */
export function lastGoodCredentials(
  environment: Environment,
  settings: TlsSettings,
): Credentials | null {
  const files = lastGoodPair(environment, settings)
  try {
    return files ? readCredentials(files, settings) : null
  } catch {
    return null
  }
}

/**
 * Reads these vhosts' files between requests, and parses no key. Without it, a process whose first
 * handshake or preview for a vhost fell in a renewal would have no old pair.
 */
export async function keepPairs(
  table: RoutingTable,
  environment: Environment,
  vhosts: readonly Vhost[],
): Promise<void> {
  const secure = vhosts.filter(({ enabled, directives }) => enabled && namesKey(directives))
  for (const [index, vhost] of [null, ...secure].entries()) {
    if (index % AT_A_TIME === AT_A_TIME - 1) await pause()
    const settings = tlsSettings(serverFor(table.main, vhost))
    if (settings.pairs.length > 0 && !lastGoodPair(environment, settings))
      keepPair(environment, settings)
  }
}
