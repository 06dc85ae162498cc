import { posix } from 'node:path'
import { ConfigError } from '../../syntax/config-error.ts'
import { splitArguments } from '../../syntax/words.ts'
import { fileLines } from './file-lines.ts'
import { globFiles, hasWildcard, type FileTree } from './glob.ts'
import type { ConfigFiles, SourceFile } from './source.ts'

export interface UploadedFile {
  path: string
  bytes: Uint8Array
}

const absolute = (path: string) => posix.resolve('/', path.replaceAll('\\', '/'))

/** Files from a browser, which doesn't say where on the old server their folder stood. */
export function uploadSource(uploads: readonly UploadedFile[], entry?: string): ConfigFiles {
  const files = new Map(uploads.map((file) => [absolute(file.path), file]))
  const tree = treeOf(files)
  const sourceFile = (path: string): SourceFile => ({
    name: files.get(path)?.path ?? path,
    identity: path,
    read: () => tree.read(path),
  })
  const entries = entry === undefined ? guessEntries(tree, [...files.keys()]) : [absolute(entry)]
  const [first] = entries
  if (first === undefined) throw new ConfigError('None of these files is an Apache config.')
  if (!files.has(first)) throw new ConfigError('It is not among the files.', null, entry)
  const envvars = foldersAbove(first)
    .map((folder) => posix.join(folder, 'envvars'))
    .find((path) => files.has(path))
  return {
    entries: entries.map(sourceFile),
    envvars: envvars === undefined ? undefined : sourceFile(envvars),
    find: (pattern, _serverRoot, from) => locate(tree, pattern, from).map(sourceFile),
  }
}

/** Tries ever shorter ends of the pattern, from the entry's folder and those above it. */
function locate(tree: FileTree, pattern: string, from: readonly string[]): string[] {
  const parts = posix.normalize(pattern.replaceAll('\\', '/')).split('/').filter(Boolean)
  const bases = foldersAbove(from[0] ?? '/')
  for (const [start, part] of parts.entries()) {
    for (const base of start > 0 && hasWildcard(part) ? [] : bases) {
      const found = globFiles(tree, posix.join(base, ...parts.slice(start)))
      // A guess that leads back to a file being read is a wrong guess, not a cycle.
      const paths = start === 0 ? found : found.filter((path) => !from.includes(path))
      if (paths.length > 0) return paths
    }
    if (hasWildcard(part)) break
  }
  return []
}

function foldersAbove(path: string): string[] {
  const folders: string[] = []
  for (let folder = path; folder !== '/';) folders.push((folder = posix.dirname(folder)))
  return folders
}

/** The main file if there is one, else every config that no other includes. */
function guessEntries(tree: FileTree, paths: string[]): string[] {
  const [main] = paths
    .filter((path) => /\/(?:apache2?|httpd)\.conf$/i.test(path))
    .sort((a, b) => a.split('/').length - b.split('/').length || (a < b ? -1 : 1))
  if (main !== undefined) return [main]
  if (paths.length === 1) return paths
  const active = paths.filter(
    (path) => !/\/(?:\.[^/]*|envvars)$/.test(path) && !isSpare(tree, path),
  )
  const named = active.filter((path) => /\.conf$/i.test(path))
  const configs = (named.length > 0 ? named : active).sort()
  const included = new Set(configs.flatMap((path) => includedBy(tree, path)))
  const roots = configs.filter((path) => !included.has(path))
  return roots.length > 0 ? roots : configs.slice(0, 1)
}

/** Whether it stands in a folder such as `sites-available` that has a `sites-enabled` beside it. */
function isSpare(tree: FileTree, path: string): boolean {
  const folder = posix.dirname(path)
  return (
    folder.endsWith('-available') && tree.kind(folder.replace(/available$/, 'enabled')) !== null
  )
}

function includedBy(tree: FileTree, path: string): string[] {
  return fileLines(tree.read(path), path.slice(1)).lines.flatMap(({ text }) => {
    const rest = /^Include(?:Optional)?\s(.*)/i.exec(text)?.[1]
    return rest ? locate(tree, splitArguments('Include', rest)[0] ?? '', [path]) : []
  })
}

function treeOf(files: ReadonlyMap<string, UploadedFile>): FileTree {
  const folders = new Map<string, Set<string>>()
  for (const file of files.keys()) {
    for (let path = file; path !== '/'; path = posix.dirname(path)) {
      const folder = posix.dirname(path)
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(posix.basename(path)))
    }
  }
  return {
    kind: (path) => (files.has(path) ? 'file' : folders.has(absolute(path)) ? 'directory' : null),
    list: (path) => [...(folders.get(absolute(path)) ?? [])],
    read: (path) => files.get(path)?.bytes ?? new Uint8Array(),
    identity: absolute,
  }
}
