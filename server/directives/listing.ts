import { toText } from './bytes.ts'
import { anywhere, MANY } from './definition.ts'
import { htmlPage } from './error-document.ts'
import { RequestFault } from './errors.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import type { FileInfo } from './files.ts'
import { hasOption } from './options.ts'
import { globPattern, type Pattern } from './pattern/pattern.ts'
import { listSetting } from './settings.ts'
import { stop } from './stop.ts'
import { escapeHtml, escapePath } from './url.ts'

const ignored = listSetting<Pattern>('outer-first')

function formatSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10))
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB`
}

function row(name: string, { kind, modified, size }: FileInfo): string {
  const shown = kind === 'directory' ? `${name}/` : name
  const href = (name.includes(':') ? './' : '') + escapePath(shown)
  const date = new Date(modified / 1000).toISOString().slice(0, 16).replace('T', ' ')
  const link = `<a href="${escapeHtml(href)}">${escapeHtml(toText(shown))}</a>`
  return `<tr><td>${link}</td><td>${date}</td><td>${kind === 'file' ? formatSize(size) : ''}</td></tr>`
}

/** As in Apache, a listing leaves out whatever this client would be refused. */
function visibleInfo(exchange: Exchange, name: string): FileInfo | null {
  if (exchange.settings.get(ignored).some((pattern) => pattern.match(name))) return null
  const info = exchange.stat(`${exchange.filename}/${name}`)
  if (typeof info !== 'object') return null

  try {
    return (exchange.lookUpEntry(name)?.status ?? 200) < 400 ? info : null
  } catch (error) {
    if (error instanceof RequestFault) return null
    throw error
  }
}

/**
 * The line for a name that is given as bytes, or nothing if it is left out. It costs a subrequest, so it is for
 * whoever sends a listing to ask, a few names at a time. It may throw `Pending`.
 */
export function listingRow(exchange: Exchange, name: string): string {
  const info = visibleInfo(exchange, name)
  return info ? `${row(name, info)}\n` : ''
}

/** The page before and after its rows. */
export function listingFrame({ uri }: Exchange): [before: string, after: string] {
  const path = uri.replace(/(?<=.)\/$/, '')
  const up = escapeHtml(escapePath(path.slice(0, path.lastIndexOf('/') + 1)))
  const parent =
    path === '/' ? '' : `<tr><td colspan="3"><a href="${up}">Parent Directory</a></td></tr>\n`
  const head = '<tr><th>Name</th><th>Last modified (UTC)</th><th>Size</th></tr>'
  const page = htmlPage(`Index of ${toText(path)}`, `<table>\n${head}\n${parent}</table>`)
  const end = page.lastIndexOf('</table>')
  return [page.slice(0, end), page.slice(end)]
}

export const listing: Family = {
  module: 'mod_autoindex',
  directives: [
    {
      name: 'IndexIgnore',
      ...anywhere('Indexes'),
      syntax: 'name …',
      help: 'Names, with wildcards, to leave out of directory listings.',
      args: MANY,
      compile(globs, { settings }) {
        settings.append(ignored, ...globs.map((glob) => globPattern(glob.replace(/^\*\//, ''))))
      },
    },
  ],
  handle(exchange) {
    const { info, filename, method, settings, visit } = exchange
    if (info?.kind !== 'directory' || filename === null) return undefined
    if (method !== 'GET' && method !== 'HEAD') return undefined
    if (!hasOption(settings, 'Indexes')) {
      return stop(403, `${filename} has no index file, and Options Indexes is off.`)
    }
    if (!visit.environment.files.readable(toText(filename)))
      return stop(403, `${filename} can't be listed.`)
    exchange.contentType = 'text/html;charset=UTF-8'
    exchange.trace?.('map', 'won', 'Options Indexes is on, so the directory is listed.')
    return { kind: 'listing' }
  },
}
