import type { MainServer, Vhost } from '../model/config.ts'
import { parseStored } from './data-paths.ts'
import { Prisma } from './generated/client.ts'

/** A part of the config as SQLite returns it. */
type Row<Part> = { revision: number } & {
  [Key in keyof Part]: Part[Key] extends object
    ? string
    : Part[Key] extends boolean
      ? number
      : Part[Key]
}

export type MainRow = Row<MainServer>
export type VhostRow = Row<Vhost>

const parse = <Value>(text: string) => JSON.parse(text) as Value

export function mainFrom(row: MainRow, dataDir: string): MainServer {
  return {
    serverName: row.serverName,
    documentRoot: row.documentRoot,
    directives: parseStored(row.directives, dataDir),
    comments: parse(row.comments),
  }
}

export function vhostFrom(row: VhostRow, dataDir: string): Vhost {
  return {
    id: row.id,
    position: row.position,
    enabled: row.enabled === 1,
    addresses: parse(row.addresses),
    addressNames: parse(row.addressNames),
    serverName: row.serverName,
    serverAliases: parse(row.serverAliases),
    serverPath: row.serverPath,
    documentRoot: row.documentRoot,
    directives: parseStored(row.directives, dataDir),
    comments: parse(row.comments),
    tags: parse(row.tags),
    note: row.note,
  }
}

export function mainRow(main: MainServer, revision: number) {
  const { serverName, documentRoot, directives, comments } = main
  return { id: 1, revision, serverName, documentRoot, directives, comments }
}

const VHOST_COLUMNS = Object.values(Prisma.VhostScalarFieldEnum)

export function vhostRow(vhost: Vhost, revision: number) {
  const row: Record<string, unknown> = {}
  for (const column of VHOST_COLUMNS) row[column] = column === 'revision' ? revision : vhost[column]
  return row
}
