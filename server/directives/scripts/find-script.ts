import type { Exchange } from '../exchange.ts'
import { stop, type Stop } from '../family.ts'
import { unescapePath } from '../url.ts'
import { PHP_FILE } from './php.ts'

function missing(path: string): Stop {
  return stop(404, `The script ${path} doesn't exist, so nothing is passed on.`)
}

/** PHP-FPM would drop the end of the path until it found a file, and run that, be it an upload. */
function notAScript(file: string, rest: string): Stop {
  return stop(404, `${file} is no PHP file, so ${file}${rest} is not passed on.`)
}

/** The script of a request whose handler is a FastCGI server. */
export function scriptOfHandler({ filename, info, pathInfo }: Exchange): string | Stop {
  if (filename === null) return stop(404, 'There is no document root to look in.')
  if (info?.kind !== 'file') return missing(filename + pathInfo)
  const chosenByRest = !PHP_FILE.test(filename) && /\.ph(p|tml|ar)/i.test(pathInfo)
  return chosenByRest ? notAScript(filename, pathInfo) : filename
}

/** The script that the path of a FastCGI URL leads to, found as PHP-FPM will find it. */
export function scriptOfUrl(exchange: Exchange, escaped: string): string | Stop {
  const path = unescapePath(escaped)
  if (/\/(\.\.(\/|$)|\.ht)/i.test(path)) return stop(403, `${path} is never passed on.`)
  let file = ''
  for (const [segment] of path.matchAll(/\/+[^/]+/g)) {
    file += segment
    const info = exchange.stat(file)
    if (info === 'forbidden') return stop(403, `${file} is out of the server's reach.`)
    if (info === 'missing' || info.kind === 'other') break
    if (info.kind === 'directory') continue
    const rest = path.slice(file.length)
    return rest === '' || PHP_FILE.test(file) ? file.replace(/\/+/g, '/') : notAScript(file, rest)
  }
  return missing(path)
}
