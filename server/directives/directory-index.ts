import type { Source } from '../model/source.ts'
import { anywhere, flag, MANY, value } from './definition.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import { REDIRECT_HANDLER } from './rewrite/outcome.ts'
import { isRedirectStatus } from './alias/syntax.ts'
import { selfUrl } from './self-url.ts'
import { setting } from './settings.ts'
import { redirect, stop, type Stop } from './stop.ts'
import { escapePath, withQuery } from './url.ts'

interface Candidate {
  name: string
  source?: Source
}

const indexNames = setting<Candidate[]>([{ name: 'index.html' }])
const addsSlash = setting(true)
const fallback = setting<Candidate | null>(null)

/** Looks a name up, and answers with it if it is a file or an upstream's. */
function tryCandidate(exchange: Exchange, name: string): Stop | 'adopted' | undefined {
  const found = exchange.subrequest(withQuery(name, exchange.query))
  if (found.stop) {
    if (isRedirectStatus(found.stop.status) || found.stop.status === 401) {
      exchange.alwaysHeaders.push(...found.exchange.alwaysHeaders)
    }
    return found.stop
  }
  if (found.exchange.proxy === null && found.exchange.info?.kind !== 'file') return undefined
  exchange.adopt(found.exchange)
  return 'adopted'
}

function findIndex(exchange: Exchange): Stop | undefined {
  const { settings, uri, query } = exchange
  if (!uri.endsWith('/')) {
    if (!settings.get(addsSlash)) return undefined
    const location = selfUrl(exchange, withQuery(`${escapePath(uri)}/`, query))
    return redirect(301, location, `${uri} is a directory, so its URL needs a final slash.`)
  }
  if (exchange.handler === REDIRECT_HANDLER) return undefined
  const candidates = settings.get(indexNames)
  let failure: Stop | undefined
  for (const { name, source } of candidates) {
    exchange.trace?.('map', 'note', `${uri} is a directory, so its index ${name} is tried.`, source)
    const result = tryCandidate(exchange, name)
    if (result === 'adopted') return undefined
    if (!result || result.status === 404) {
      exchange.trace?.('map', 'lost', `There is no ${name}.`, source)
    } else if (isRedirectStatus(result.status) || candidates.length === 1) return result
    else failure = result
  }
  return failure
}

function findFallback(exchange: Exchange, { name, source }: Candidate): Stop | undefined {
  exchange.trace?.('map', 'note', `No file is there, so the fallback ${name} is tried.`, source)
  const result = tryCandidate(exchange, name)
  if (result === 'adopted') return undefined
  return result ?? stop(404, `The fallback ${name} isn't a file.`, source)
}

const placed = anywhere('Indexes')

export const directoryIndex: Family = {
  module: 'mod_dir',
  directives: [
    {
      name: 'DirectoryIndex',
      ...placed,
      syntax: 'name …|disabled',
      help: 'The files to look for, in order, when a URL names a directory.',
      args: MANY,
      compile(names, { settings, source }) {
        if (names.join().toLowerCase() === 'disabled') settings.set(indexNames, [])
        else settings.append(indexNames, ...names.map((name) => ({ name, source })))
      },
    },
    {
      name: 'DirectorySlash',
      ...placed,
      help: "Redirects a directory's URL to the same with a final slash.",
      ...flag(addsSlash),
    },
    {
      name: 'FallbackResource',
      ...placed,
      help: 'The page for every URL that maps to no file, as a single-page app needs.',
      ...value(fallback, 'URL-path|disabled', (name, { source }) =>
        name.toLowerCase() === 'disabled' ? null : { name, source },
      ),
    },
  ],
  fixup(exchange) {
    const { info, handler, proxy, pathInfo, settings } = exchange
    if (proxy) return undefined
    if (info?.kind === 'directory') return pathInfo === '' ? findIndex(exchange) : undefined
    const candidate = info === null && handler === null && settings.get(fallback)
    return candidate ? findFallback(exchange, candidate) : undefined
  },
}
