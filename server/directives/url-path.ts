import { choice, flag, MANY, parseCount, SERVER } from './definition.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import { setting, uninherited } from './settings.ts'
import { stop, type Stop } from './stop.ts'
import { climbsOut, resolveDots, unescapePath } from './url.ts'

export const encodedSlashes = uninherited(setting<'On' | 'Off' | 'NoDecode'>('Off'))
const mergesSlashes = setting(true)
export const accessFileNames = setting(['.htaccess'])
export const mostInternalRedirects = setting(10)

/** Resolves dot segments and doubled slashes, then decodes the path. */
export function decodePath(exchange: Exchange): Stop | undefined {
  const { settings, uri: sent } = exchange
  const merge = settings.get(mergesSlashes)
  if (!sent.startsWith('/')) return stop(400, `${sent} isn't a path.`)
  const encoded = sent.includes('%')
  if (encoded && /%(?![0-9a-f]{2})/i.test(sent))
    return stop(400, 'The path has a % that is no escape.')
  const dotted = encoded ? sent.replace(/%2e/gi, '.') : sent
  if (climbsOut(dotted)) return stop(400, 'The path climbs above the root.')
  let path = resolveDots(merge ? dotted : dotted.replace(/^\/+/, '/'), merge)
  if (encoded) {
    const slashes = settings.get(encodedSlashes)
    if (path.includes('%00')) return stop(404, 'The path holds an encoded NUL.')
    if (slashes === 'Off' && /%2f/i.test(path)) {
      return stop(404, 'The path holds an encoded slash, and AllowEncodedSlashes is off.')
    }
    path = unescapePath(slashes === 'NoDecode' ? path.replace(/%(2f)/gi, '%25$1') : path)
    path = resolveDots(path, merge)
  }
  exchange.uri = path
  if (path !== sent) exchange.trace?.('request', 'note', `The path is read as ${path}.`)
  return undefined
}

export const urlPath: Family = {
  module: 'core',
  directives: [
    {
      name: 'AllowEncodedSlashes',
      ...SERVER,
      help: 'Whether a path may hold %2F, and whether that then counts as a slash.',
      ...choice(encodedSlashes, ['On', 'Off', 'NoDecode']),
    },
    {
      name: 'MergeSlashes',
      ...SERVER,
      help: 'Whether a run of slashes in a path counts as one.',
      ...flag(mergesSlashes),
    },
    {
      name: 'AccessFileName',
      ...SERVER,
      syntax: 'name …',
      help: 'The name of the per-directory config file, if not .htaccess.',
      args: MANY,
      compile(names, { settings }) {
        settings.set(accessFileNames, names)
      },
    },
    {
      name: 'LimitInternalRecursion',
      ...SERVER,
      syntax: 'redirects [subrequests]',
      help: 'How many internal redirects one request may take.',
      args: [1, 2],
      compile([count], { settings }) {
        settings.set(mostInternalRedirects, Math.min(1000, parseCount(count)))
      },
    },
  ],
}
