import { parseHost } from '../../model/host-name.ts'
import type { Source } from '../../model/source.ts'
import {
  anywhere,
  flag,
  FLAG,
  MANY,
  NOT_HTACCESS,
  ONE,
  parseChoice,
  parseCount,
  SERVER,
  value,
  type Definition,
  type Scope,
} from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { canonicalUrl } from '../proxy/forward.ts'
import { listSetting, setting, type Setting } from '../settings.ts'
import { cacheRoot, cacheSize } from './place.ts'

type Coverage = (exchange: Exchange) => boolean

const URL_PARTS = /^([a-z][a-z0-9+.-]*):\/\/([^/]*)(.*)$/is

const usualPort = (scheme: string) => (scheme === 'https' ? 443 : 80)

function hostMatches(pattern: string, host: string): boolean {
  if (pattern.startsWith('*')) return host.endsWith(pattern.slice(1))
  return pattern.startsWith('.') ? host.endsWith(pattern) : pattern === '' || host === pattern
}

/** A path covers reverse-proxied requests, and a URL covers those of a forward proxy. */
function parseCoverage(prefix: string): Coverage {
  if (prefix.startsWith('/'))
    return ({ proxy, uri }) => proxy !== 'forward' && uri.startsWith(prefix)
  const [, written, authority = '', path = ''] = URL_PARTS.exec(prefix) ?? []
  if (written === undefined) {
    throw new InvalidDirective(`"${prefix}" must be a path such as /, or a URL such as http://.`)
  }
  const scheme = written.toLowerCase()
  const [, name = '', port] = /^(.*?)(?::(\d*))?$/s.exec(authority.toLowerCase()) ?? []
  const anyPort = port === '' || authority === ''
  return ({ proxy, uri }) => {
    if (proxy !== 'forward') return false
    const [, askedScheme, asked = '', askedPath = ''] = URL_PARTS.exec(canonicalUrl(uri)) ?? []
    const host = parseHost(asked)
    if (askedScheme !== scheme || !host || !hostMatches(name, host.name)) return false
    const samePort = (host.port ?? usualPort(scheme)) === Number(port ?? usualPort(scheme))
    return (anyPort || samePort) && askedPath.startsWith(path)
  }
}

interface Switch {
  covers: Coverage
  text: string
  source: Source
}

export const enablers = listSetting<Switch>('inner-first')
export const disablers = listSetting<Switch>('inner-first')

/** Times are in seconds, and sizes in bytes. */
export const tuning = {
  defaultExpire: setting<number | null>(null),
  maxExpire: setting(86_400),
  minExpire: setting(0),
  lastModifiedFactor: setting(0.1),
  maxFileSize: setting(1_000_000),
  minFileSize: setting(0),
  lockMaxAge: setting(5),
  ignoreCacheControl: setting(false),
  ignoreNoLastMod: setting(false),
  ignoreQueryString: setting(false),
  ignoredHeaders: setting<string[]>([]),
  sessionIdentifiers: setting<string[]>([]),
  staleOnError: setting(true),
  storeExpired: setting(false),
  header: setting(false),
}

const UNITS = 'BKMG'

function parseSize(word: string, usualUnit = 'B'): number {
  const [, count, unit = usualUnit] = /^(\d{1,15})([BKMG])?$/.exec(word.toUpperCase()) ?? []
  if (count !== undefined) return Number(count) * 1024 ** UNITS.indexOf(unit)
  throw new InvalidDirective(`"${word}" must be a whole number, which K, M or G may follow.`)
}

function parseFactor(word: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(word)) return Number(word)
  throw new InvalidDirective(`"${word}" must be a number such as 0.1.`)
}

function addSwitch(key: Setting<Switch[]>, prefix: string | undefined, scope: Scope): void {
  const { section, context, text, source } = scope
  if (context === 'directory' && section?.kind !== 'location' && section?.kind !== 'proxy') {
    throw new InvalidDirective('Of the sections, only <Location> and <Proxy> can hold it.')
  }
  if (prefix === undefined && !section) throw new InvalidDirective('It needs a path or a URL.')
  const covers = prefix === undefined ? () => true : parseCoverage(prefix)
  scope.settings.append(key, { covers, text, source })
}

function names(key: Setting<string[]>, fold: (name: string) => string) {
  return {
    args: MANY,
    compile(words: string[], { settings }: Scope) {
      for (const word of words) {
        if (word.toLowerCase() === 'none') settings.set(key, [])
        else settings.append(key, fold(word))
      }
    },
  }
}

/** A switch that would hand one client's response to another. The export hides its `On`. */
function alwaysOff(name: string, help: string): Definition {
  return {
    name,
    ...anywhere(),
    syntax: 'On|Off',
    help,
    args: FLAG,
    support: 'ignored',
    compile([word], scope) {
      if (parseChoice(word, ['On', 'Off']) === 'Off') return
      scope.note('no-effect', `${scope.text} has no effect. ${help}`)
    },
  }
}

const directives: Definition[] = [
  {
    name: 'CacheEnable',
    ...NOT_HTACCESS,
    syntax: 'disk [URL-path|URL]',
    help: 'Caches what upstreams answer under a path or, for a forward proxy, under a URL.',
    args: [1, 2],
    needs: ([type]) => [type?.toLowerCase() === 'socache' ? 'mod_cache_socache' : 'mod_cache_disk'],
    compile([type, prefix], scope) {
      parseChoice(type, ['disk', 'socache'])
      addSwitch(enablers, prefix, scope)
    },
  },
  {
    name: 'CacheDisable',
    ...NOT_HTACCESS,
    syntax: 'URL-path|URL|on',
    help: 'Keeps a path, a URL or with "on" a whole section out of the cache.',
    args: ONE,
    compile([prefix], scope) {
      addSwitch(disablers, prefix?.toLowerCase() === 'on' ? undefined : prefix, scope)
    },
  },
  {
    name: 'CacheSize',
    ...SERVER,
    help: 'The most disk space that the cache takes, 1G by default. The export hides it from Apache.',
    ...value(cacheSize, 'kilobytes[K|M|G]', (word, { context }) => ({
      bytes: parseSize(word, 'K'),
      own: context === 'vhost',
    })),
  },
  {
    name: 'CacheDefaultExpire',
    ...anywhere(),
    help: 'How long a response is fresh if it has no lifetime and no Last-Modified.',
    ...value(tuning.defaultExpire, 'seconds', parseCount),
  },
  {
    name: 'CacheMaxExpire',
    ...anywhere(),
    help: 'The longest that a response is used without asking its upstream. A day by default.',
    ...value(tuning.maxExpire, 'seconds', parseCount),
  },
  {
    name: 'CacheMinExpire',
    ...anywhere(),
    help: 'The shortest lifetime that is worked out from Last-Modified.',
    ...value(tuning.minExpire, 'seconds', parseCount),
  },
  {
    name: 'CacheLastModifiedFactor',
    ...anywhere(),
    help: 'With no lifetime given, a response is fresh for this share of the time since it changed.',
    ...value(tuning.lastModifiedFactor, 'factor', parseFactor),
  },
  {
    name: 'CacheLockMaxAge',
    ...SERVER,
    help: "How long a request waits for another's fetch of the same URL. 5 seconds by default.",
    ...value(tuning.lockMaxAge, 'seconds', parseCount),
  },
  {
    name: 'CacheIgnoreCacheControl',
    ...SERVER,
    help: 'Answers from the cache even when a client asks for a newer response.',
    ...flag(tuning.ignoreCacheControl),
  },
  {
    name: 'CacheIgnoreNoLastMod',
    ...anywhere(),
    help: 'Also stores responses that have no lifetime, Last-Modified or ETag.',
    ...flag(tuning.ignoreNoLastMod),
  },
  {
    name: 'CacheIgnoreQueryString',
    ...SERVER,
    help: 'Keeps one response for a path, whatever the query.',
    ...flag(tuning.ignoreQueryString),
  },
  {
    name: 'CacheIgnoreHeaders',
    ...SERVER,
    syntax: 'None|header …',
    help: 'Response headers that are not stored. Set-Cookie never is.',
    ...names(tuning.ignoredHeaders, (name) => name.toLowerCase()),
  },
  {
    name: 'CacheIgnoreURLSessionIdentifiers',
    ...SERVER,
    syntax: 'None|name …',
    help: "Parameters of a URL that make no difference to the cache's key.",
    ...names(tuning.sessionIdentifiers, (name) => name),
  },
  {
    name: 'CacheStaleOnError',
    ...anywhere(),
    help: 'Whether a stale response stands in for an upstream that fails. It does by default.',
    ...flag(tuning.staleOnError),
  },
  {
    name: 'CacheStoreExpired',
    ...anywhere(),
    help: "Also stores responses that are never fresh and can't be revalidated.",
    ...flag(tuning.storeExpired),
  },
  {
    name: 'CacheHeader',
    ...anywhere(),
    help: 'Adds X-Cache to responses, beside Cache-Status.',
    ...flag(tuning.header),
  },
  alwaysOff('CacheQuickHandler', 'Access rules always run before the cache.'),
  alwaysOff('CacheStorePrivate', 'A private response is never stored.'),
  alwaysOff('CacheStoreNoStore', 'A response with no-store is never stored.'),
]

const diskDirectives: Definition[] = [
  {
    name: 'CacheRoot',
    ...SERVER,
    help: 'The folder that holds the cache. By default, the data directory does.',
    ...value(cacheRoot, 'folder', (path, scope) => scope.resolvePath(path)),
  },
  {
    name: 'CacheMaxFileSize',
    ...anywhere(),
    help: 'The largest body that is stored. 1000000 bytes by default.',
    ...value(tuning.maxFileSize, 'bytes', (word) => parseSize(word)),
  },
  {
    name: 'CacheMinFileSize',
    ...anywhere(),
    help: 'The smallest body that is stored.',
    ...value(tuning.minFileSize, 'bytes', (word) => parseSize(word)),
  },
]

export const cache: Family[] = [
  { module: 'mod_cache', directives },
  { module: 'mod_cache_disk', directives: diskDirectives },
]
