import type { Exchange } from '../directives/exchange.ts'
import type { FileInfo } from '../directives/files.ts'
import { hasOption } from '../directives/options.ts'
import { directoryIndexes, directoryPatterns, fileSections } from '../directives/sections/paths.ts'
import { enterMatching, enterSection } from '../directives/sections/section.ts'
import { stop, type Stop } from '../directives/stop.ts'
import { resolveDots } from '../directives/url.ts'
import { enterHtaccess, readsHtaccess } from './htaccess.ts'

function checkLink(
  { settings }: Exchange,
  path: string,
  { link, owner }: FileInfo,
): Stop | undefined {
  if (!link) return undefined
  if (hasOption(settings, 'SymLinksIfOwnerMatch')) {
    return link.owner === owner
      ? undefined
      : stop(403, `The symlink ${path} and its target have different owners.`)
  }
  if (hasOption(settings, 'FollowSymLinks')) return undefined
  return stop(403, `${path} is a symlink, and Options FollowSymLinks is off.`)
}

function enterDirectorySections(exchange: Exchange, folder: string): void {
  for (const index of exchange.visit.server.settings.get(directoryIndexes)) {
    for (const section of index.at(folder)) enterSection(exchange, section)
  }
}

function enterFolder(exchange: Exchange, folder: string): Stop | undefined {
  enterDirectorySections(exchange, folder)
  return readsHtaccess(exchange) ? enterHtaccess(exchange, folder) : undefined
}

function checksSymlinks({ settings }: Exchange): boolean {
  return !hasOption(settings, 'FollowSymLinks') || hasOption(settings, 'SymLinksIfOwnerMatch')
}

/** In Apache, a subrequest in its parent's folder has the directory sections of its parent. */
function reusedWalk({ parent }: Exchange, path: string): string | null {
  const folderOf = (file: string) => file.slice(0, file.lastIndexOf('/'))
  return parent?.filename && folderOf(parent.filename) === folderOf(path) ? parent.filename : null
}

/** Whether no folder on the way can change the settings or refuse the request. */
function canSkipWalk(exchange: Exchange): boolean {
  return (
    !exchange.settings.has(directoryIndexes) &&
    !readsHtaccess(exchange) &&
    !checksSymlinks(exchange)
  )
}

/** Goes down from `/` to the file, and splits off as path info whatever lies beyond what exists. */
function descend(exchange: Exchange, path: string): Stop | undefined {
  const whole = exchange.stat(path)
  if (typeof whole === 'object' && whole.kind !== 'other' && canSkipWalk(exchange)) {
    exchange.info = whole
    return undefined
  }
  for (let start = 1; ;) {
    const refusal = enterFolder(exchange, path.slice(0, start))
    if (refusal) return refusal
    if (start === path.length) break
    const slash = path.indexOf('/', start)
    // If the whole path exists, each folder on the way does, and matters only as a possible symlink.
    if (slash >= 0 && typeof whole === 'object' && !checksSymlinks(exchange)) {
      start = slash + 1
      continue
    }
    const reached = slash < 0 ? path : path.slice(0, slash)
    const info = slash < 0 ? whole : exchange.stat(reached)
    if (info === 'forbidden') return stop(403, `${reached} is out of the server's reach.`)
    if (info !== 'missing') {
      const unsafe = checkLink(exchange, reached, info)
      if (unsafe) return unsafe
      if (info.kind === 'other') return stop(403, `${reached} is neither a file nor a directory.`)
    }
    if (info === 'missing' || info.kind === 'file') {
      exchange.filename = reached
      exchange.pathInfo = path.slice(reached.length)
      exchange.info = info === 'missing' ? null : info
      // Where Apache needn't look at each part of the path, it takes the file for a folder too.
      const skippedLstat =
        exchange.info === whole && !checksSymlinks(exchange) && !reusedWalk(exchange, path)
      if (skippedLstat) enterDirectorySections(exchange, `${path}/`)
      return undefined
    }
    if (slash >= 0) start = slash + 1
    else {
      exchange.info = info
      return enterFolder(exchange, `${path}/`)
    }
  }
  exchange.info = typeof whole === 'object' ? whole : null
  return undefined
}

/** Finds the file on the disk, and merges the sections and `.htaccess` files that cover it. */
export function walkDirectories(exchange: Exchange, filename: string): Stop | undefined {
  if (!filename.startsWith('/')) return stop(403, `${filename} isn't a path on the disk.`)
  const path = resolveDots(filename)
  exchange.filename = path
  const refusal = descend(exchange, path)
  if (refusal) return refusal
  const patterns = exchange.visit.server.settings.get(directoryPatterns)
  // Apache orders these by their number of slashes, as if they were paths.
  enterMatching(
    exchange,
    patterns.toSorted((a, b) => a.slashes - b.slashes),
    reusedWalk(exchange, path) ?? exchange.filename,
  )
  const name = exchange.filename.slice(exchange.filename.lastIndexOf('/') + 1)
  enterMatching(exchange, exchange.settings.get(fileSections), name)
  return undefined
}
