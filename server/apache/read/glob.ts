import { posix } from 'node:path'
import { RE2JS } from 're2js'
import { MAX_NESTING } from '../../syntax/blocks.ts'
import { ConfigError } from '../../syntax/config-error.ts'

/** The disk, or a set of uploaded files. Paths are absolute. */
export interface FileTree {
  kind(path: string): 'file' | 'directory' | null
  list(path: string): string[]
  read(path: string): Uint8Array
  /** The same for every path that leads to one file. */
  identity(path: string): string
}

export function hasWildcard(pattern: string): boolean {
  return /[*?]|\[[^[\]]+\]/.test(pattern)
}

/** The files that an `Include` of this absolute pattern reads, in Apache's order. */
export function globFiles(tree: FileTree, pattern: string): string[] {
  const parts = pattern.split('/')
  const first = parts.findIndex(hasWildcard)
  let paths = [first < 0 ? pattern : `${parts.slice(0, first).join('/')}/`]
  for (const part of first < 0 ? [] : parts.slice(first)) {
    const matches = hasWildcard(part) ? matcher(part) : null
    paths = paths.flatMap((path) =>
      (matches ? tree.list(path).filter(matches).sort() : [part]).map((name) =>
        posix.join(path, name),
      ),
    )
  }
  return paths.flatMap((path) => filesUnder(tree, path, []))
}

function filesUnder(tree: FileTree, path: string, above: string[]): string[] {
  const kind = tree.kind(path)
  if (kind !== 'directory') return kind ? [path] : []
  const identity = tree.identity(path)
  if (above.includes(identity) || above.length > MAX_NESTING) {
    throw new ConfigError('Include cycle: this folder contains itself.', null, path)
  }
  const names = tree.list(path).sort()
  return names.flatMap((name) => filesUnder(tree, posix.join(path, name), [...above, identity]))
}

/** As `fnmatch` with `FNM_PERIOD`: no wildcard matches a leading dot. */
function matcher(part: string): (name: string) => boolean {
  const source = part.replace(/\[[^[\]]+\]|./gsu, (token) => {
    if (token === '*') return '.*'
    if (token === '?') return '.'
    return /^\[./s.test(token) ? token.replace(/^\[!/, '[^') : RE2JS.quote(token)
  })
  try {
    const pattern = RE2JS.compile(source)
    return (name) => (!name.startsWith('.') || part.startsWith('.')) && pattern.matches(name)
  } catch {
    // To fnmatch, a malformed range is one that nothing is in.
    return () => false
  }
}
