import type { Exchange } from './exchange.ts'
import type { FileInfo } from './files.ts'
import { escapePath } from './url.ts'

export type FileTest = (exchange: Exchange, subject: string) => boolean

function onDisk(test: (info: FileInfo) => boolean): FileTest {
  return (exchange, path) => {
    const info = path.startsWith('/') ? exchange.stat(path) : 'missing'
    return typeof info === 'object' && test(info)
  }
}

function lookUp(exchange: Exchange, target: string) {
  // A look-up of the URL that is already being looked up would never end.
  const repeats = exchange.parent !== null && exchange.parent.uri === exchange.uri
  return target === '' || repeats ? null : exchange.subrequest(target)
}

const accessibleUrl: FileTest = (exchange, url) => {
  const found = lookUp(exchange, url)
  return found !== null && (found.stop?.status ?? 200) < 400
}

const accessibleFile: FileTest = (exchange, path) => {
  const root = exchange.mount?.root ?? exchange.visit.server.documentRoot
  const exists = onDisk(() => true)(exchange, path)
  if (!exists || root === null || !path.startsWith(root)) return exists
  const url = (exchange.mount?.prefix ?? '') + path.slice(root.length)
  const found = lookUp(exchange, escapePath(url))
  return found !== null && found.stop === undefined
}

const isLink = onDisk(({ link }) => link !== null)

/** The tests `-f`, `-d` and so on that rewrite conditions and expressions share, by letter. */
export const FILE_TESTS = new Map(
  Object.entries<FileTest>({
    d: onDisk(({ kind }) => kind === 'directory'),
    e: onDisk(() => true),
    f: onDisk(({ kind }) => kind === 'file'),
    s: onDisk(({ kind, size }) => kind === 'file' && size > 0),
    x: onDisk(({ executable }) => executable),
    h: isLink,
    l: isLink,
    L: isLink,
    F: accessibleFile,
    U: accessibleUrl,
    A: accessibleUrl,
  }),
)
