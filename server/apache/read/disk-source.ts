import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, resolve } from 'node:path'
import { ConfigError } from '../../syntax/config-error.ts'
import { checkSize } from './budget.ts'
import { globFiles, type FileTree } from './glob.ts'
import type { ConfigFiles, SourceFile } from './source.ts'

/** Folders that stand directly below Apache's root. */
const SUBFOLDER = /^(?:conf|conf\.d|vhosts(?:\.d)?|\w+-(?:available|enabled))$/

/** Null if nothing is there. Any other failure must stop the import: it may hide a guard. */
function attempt<T>(path: string, act: () => T): T | null {
  try {
    return act()
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return null
    const cause = code === 'EACCES' ? 'permission denied' : message
    throw new ConfigError(`It can't be read: ${cause}.`, null, path)
  }
}

const disk: FileTree = {
  kind(path) {
    const stats = attempt(path, () => statSync(path))
    return stats && (stats.isDirectory() ? 'directory' : 'file')
  },
  list: (path) => attempt(path, () => readdirSync(path)) ?? [],
  identity: (path) => attempt(path, () => realpathSync(path)) ?? path,
  read(path) {
    if (path === '/dev/null') return new Uint8Array()
    const stats = attempt(path, () => statSync(path))
    if (!stats) throw new ConfigError('There is no such file.', null, path)
    if (!stats.isFile()) throw new ConfigError('It is not a regular file.', null, path)
    checkSize(stats.size, path)
    return attempt(path, () => readFileSync(path)) ?? new Uint8Array()
  },
}

function sourceFile(path: string): SourceFile {
  return { name: path, identity: disk.identity(path), read: () => disk.read(path) }
}

export function diskSource(given: string): ConfigFiles {
  const entry = entryAt(resolve(given))
  const folder = dirname(entry)
  const root = SUBFOLDER.test(basename(folder)) ? dirname(folder) : folder
  const guesses = [...new Set([root, folder])]
  const envvars = guesses.map((base) => join(base, 'envvars')).find((p) => disk.kind(p) === 'file')
  // A tree that was copied from another machine names a ServerRoot that isn't here.
  const bases = (serverRoot: string | null) =>
    serverRoot !== null && isAbsolute(serverRoot) && disk.kind(serverRoot) ? [serverRoot] : guesses
  return {
    entries: [sourceFile(entry)],
    envvars: envvars === undefined ? undefined : sourceFile(envvars),
    find(pattern, serverRoot) {
      for (const base of bases(serverRoot)) {
        const paths = globFiles(disk, resolve(base, belowRoot(pattern, serverRoot)))
        if (paths.length > 0) return paths.map(sourceFile)
      }
      return []
    },
    disk: {
      root,
      exists: (path, serverRoot) =>
        bases(serverRoot).some((base) => existsSync(resolve(base, path))),
    },
  }
}

/** A path as seen from `ServerRoot`, if it is below it. Either may be a Windows path. */
function belowRoot(path: string, serverRoot: string | null): string {
  if (serverRoot === null) return path
  const slashed = (text: string) =>
    /^[a-z]:/i.test(serverRoot) ? text.replaceAll('\\', '/') : text
  const prefix = slashed(serverRoot).replace(/\/?$/, '/')
  return slashed(path).startsWith(prefix) ? slashed(path).slice(prefix.length) : slashed(path)
}

function entryAt(path: string): string {
  if (disk.kind(path) !== 'directory') return path
  const names = ['apache2.conf', 'httpd.conf', 'conf/httpd.conf']
  const entry = names.map((name) => join(path, name)).find((one) => disk.kind(one) === 'file')
  if (entry) return entry
  throw new ConfigError('This folder has no apache2.conf or httpd.conf. Name a file.', null, path)
}
