import { mapToDocumentRoot } from '../document-root.ts'
import type { Exchange } from '../exchange.ts'
import { escapeForUpstream, withoutSocket } from '../proxy/upstream-url.ts'
import { redirect, stop, type Stop } from '../stop.ts'
import { escapePath, hasParentSegment, withQuery } from '../url.ts'
import type { Rewritten } from './run.ts'
import { schemeLength } from './syntax.ts'

/** The handler that carries out the internal redirect of a directory's rules. */
export const REDIRECT_HANDLER = 'redirect-handler'

function splitUrl(url: string): [origin: string, path: string] {
  const afterSocket = withoutSocket(url)
  const start = url.length - afterSocket.length + schemeLength(afterSocket)
  const slash = url.startsWith('//', start - 2) ? url.indexOf('/', start) : start
  return slash < 0 ? [url, ''] : [url.slice(0, slash), url.slice(slash)]
}

function replacePrefix(path: string, prefix: string, replacement: string): string {
  const folder = prefix.replace(/\/$/, '')
  if (!path.startsWith(`${folder}/`)) return path
  return replacement.replace(/\/$/, '') + path.slice(folder.length)
}

/** Deals with a result that leaves this server, by proxy or redirect, or that isn't safe to use. */
export function leaveServer(
  exchange: Exchange,
  { rule, proxy, status, passThrough }: Rewritten,
  before: { query: string | null; folder?: string; base?: string | null },
): Stop | 'done' | undefined {
  const { query } = exchange
  const result = exchange.filename ?? ''
  const escapes = !('ne' in rule.given)
  const external = schemeLength(result) > 0 && !passThrough
  if (/[^!-~\x80-\xff]/.test(query ?? '') && (proxy || !external || !escapes)) {
    const reason = `${rule.text} puts a space or control character in the query. Add the B flag.`
    return stop(403, reason, rule.source)
  }
  if (!external) return undefined
  const [origin, written] = splitUrl(result)
  const { folder, base } = before
  const path = folder && base && !proxy ? replacePrefix(written, folder, base) : written
  const url = origin + (escapes ? (proxy ? escapeForUpstream : escapePath)(path) : path)
  if (proxy) {
    exchange.filename = `proxy:${url}`
    exchange.pathInfo = ''
    exchange.proxy ??= 'reverse'
    return 'done'
  }
  const sent = query !== null && escapes && query !== before.query ? escapePath(query) : query
  const answer = redirect(status, withQuery(url, sent), `${rule.text} redirects.`, rule.source)
  return { ...answer, overrides: true }
}

/** A server's rule gives a path on the disk only if its first folder exists and is written out. */
function isDiskPath(exchange: Exchange, path: string, { rule }: Rewritten): boolean {
  const first = `/${/^\/+([^/]*)/.exec(path)?.[1] ?? ''}`
  if (typeof exchange.stat(first) !== 'object') return false
  if ('unsafeprefixstat' in rule.given || rule.output.startsWith(first)) return true
  const root = exchange.visit.server.documentRoot
  return root !== null && path.startsWith(`${root}/`)
}

/** Maps the result of a server's rules to a file. */
export function mapResult(exchange: Exchange, result: Rewritten): Stop | 'done' {
  const path = exchange.filename ?? '/'
  if (!isDiskPath(exchange, path, result)) return mapToDocumentRoot(exchange, path)
  const { output, text, source } = result.rule
  const smuggled = hasParentSegment(path) && !output.includes('..')
  return smuggled ? stop(403, `${text} would lead out of its folder.`, source) : 'done'
}

/** The URL path that the result of a directory's rules stands for. */
export function resultAsUri(exchange: Exchange, folder: string, base: string | null): string {
  const path = exchange.filename ?? '/'
  if (base !== null) return replacePrefix(path, folder, base)
  const { mount, visit } = exchange
  const inRoot = replacePrefix(path, visit.server.documentRoot ?? '', '')
  return inRoot === path && mount ? replacePrefix(path, mount.root, mount.prefix) : inRoot
}
