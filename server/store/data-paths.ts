/**
 * A directive's path into the data directory is stored relative to it, and is absolute everywhere
 * else. So a moved or restored store names the files that came with it, in old revisions too.
 */
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { COMMAND_LINE } from '../model/caller.ts'
import type { Directive } from '../model/directive.ts'
import { DATABASE, KEPT_FOLDERS } from './archive.ts'
import type { Sql } from './statements.ts'

/** The flag is a key, which no input can carry, where any mark in the text could be typed. */
type StoredDirective = Directive & { inDataDir?: true }

/** A URL may begin as the data directory does, as with `/data`, so only these are looked at. */
const NAMES_FILE = /^(?:Auth\w+File|SSL\w+(?:File|Path)|\w+Log|CacheRoot|RewriteMap)$/i

function pathOf({ name, args }: Directive) {
  if (!NAMES_FILE.test(name)) return null
  const index = /^RewriteMap$/i.test(name) ? 1 : 0
  const arg = args[index] ?? ''
  const start = index === 1 ? arg.indexOf(':') + 1 : 0
  const replaced = (path: string) => args.with(index, arg.slice(0, start) + path)
  return { path: arg.slice(start), replaced }
}

/** Maps the directives anywhere in a JSON value. What is unchanged keeps its identity. */
function mapDirectives<Value>(value: Value, map: (one: StoredDirective) => StoredDirective): Value {
  if (typeof value !== 'object' || value === null) return value
  let next: object = value
  for (const key in value) {
    const mapped = mapDirectives(value[key], map)
    if (mapped === value[key]) continue
    if (next === value) next = Array.isArray(value) ? [...value] : { ...value }
    Object.assign(next, { [key]: mapped })
  }
  const isDirective = 'name' in next && 'args' in next && Array.isArray(next.args)
  return (isDirective ? map(next as Directive) : next) as Value
}

/** `dataDirOf` gives the data directory that a path lies in, if any. */
function relativeTo<Value>(value: Value, dataDirOf: (path: string) => string | undefined): Value {
  return mapDirectives(value, (directive) => {
    const named = directive.inDataDir ? null : pathOf(directive)
    const dataDir = named && dataDirOf(named.path)
    if (!named || !dataDir) return directive
    return { ...directive, args: named.replaced(named.path.slice(dataDir.length)), inDataDir: true }
  })
}

const isIn = (path: string, folder: string) => `${path}/`.startsWith(`${folder}/`)

export function withRelativePaths<Value>(value: Value, dataDir: string): Value {
  return relativeTo(value, (path) => (isIn(path, dataDir) ? dataDir : undefined))
}

export function withAbsolutePaths<Value>(value: Value, dataDir: string): Value {
  return mapDirectives(value, (stored) => {
    if (!stored.inDataDir) return stored
    const { inDataDir: _, ...directive } = stored
    const named = pathOf(directive)
    return named ? { ...directive, args: named.replaced(dataDir + named.path) } : directive
  })
}

/** Reads a stored JSON text. Most name no such path, and are spared the walk. */
export function parseStored<Value>(text: string, dataDir: string): Value {
  const value = JSON.parse(text) as Value
  return text.includes('"inDataDir"') ? withAbsolutePaths(value, dataDir) : value
}

const COLUMNS = {
  Vhost: 'directives',
  MainServer: 'directives',
  RevisionPart: 'versions',
  Draft: 'edits',
}
const MOVE_MESSAGE = 'Follow the data directory from '
const MANAGED_FILE = /^(.+)(\/certificates\/[^/]+\/privkey\.pem|\/passwords\/[^/]+\.htpasswd)$/

/**
 * Converts a store that holds absolute paths. It may have lain elsewhere before: in `restoredFrom`,
 * where a restore's revision says, or where the config looks for files that are in fact here.
 */
export function makePathsRelative(sql: Sql, dataDir: string, restoredFrom?: string): void {
  const moves = sql.rows<{ message: string }>(
    'SELECT message FROM Revision WHERE author = ? AND message LIKE ?',
    COMMAND_LINE.name,
    `${MOVE_MESSAGE}/%`,
  )
  const earlier = new Set([...moves].map(({ message }) => message.slice(MOVE_MESSAGE.length)))
  if (restoredFrom) earlier.add(restoredFrom)
  const seen = new Set<string>()
  rewriteAll(sql, (path) => {
    const [, folder, file] = MANAGED_FILE.exec(path) ?? []
    if (folder && file && !seen.has(path) && hasMoved(file, folder, dataDir)) earlier.add(folder)
    seen.add(path)
    return isIn(path, dataDir) ? dataDir : undefined
  })
  earlier.delete(dataDir)
  const folders = [...earlier].flatMap((from) =>
    [...KEPT_FOLDERS, 'logs'].map((name) => ({ from, folder: `${from}/${name}` })),
  )
  if (folders.length === 0) return
  rewriteAll(sql, (path) => folders.find(({ folder }) => isIn(path, folder))?.from)
}

/** Whether a file that the config looks for in `from` was moved or copied to the data directory. */
function hasMoved(file: string, from: string, dataDir: string): boolean {
  const [there, here] = [join(from, file), join(dataDir, file)]
  if (from === dataDir || !existsSync(here)) return false
  // Another program's folder may well hold a passwords/staff.htpasswd.
  if (existsSync(from) && !existsSync(join(from, DATABASE))) return false
  return !existsSync(there) || readFileSync(there).equals(readFileSync(here))
}

function rewriteAll(sql: Sql, dataDirOf: (path: string) => string | undefined): void {
  for (const [table, column] of Object.entries(COLUMNS)) {
    const next = `SELECT rowid AS id, ${column} AS text FROM ${table} WHERE rowid > ? ORDER BY rowid`
    const after = (id: number) => sql.row<{ id: number; text: string }>(next, id)
    for (let row = after(-1); row; row = after(row.id)) {
      const value: unknown = JSON.parse(row.text)
      const relative = relativeTo(value, dataDirOf)
      if (relative === value) continue
      sql.run(`UPDATE ${table} SET ${column} = ? WHERE rowid = ?`, relative, row.id)
    }
  }
}
