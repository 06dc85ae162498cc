import type { Listener, MainServer, Vhost } from '../model/config.ts'
import { isSame } from '../model/same.ts'
import { parseStored } from './data-paths.ts'
import type { Delta, Versions } from './delta.ts'
import { patchBetween, patched, type Patch } from './json-patch.ts'
import type { Sql } from './statements.ts'

// A revision has a row for each thing that it changes. That holds the thing's two versions whole or, for
// a large one, a patch on the version that the thing's row before it ends with.

const VHOST = 'vhost:'
/** In characters of JSON. Below it, a patch would save little, and cost a look at earlier rows. */
const LARGE = 2000
/** After as many, both versions are stored whole again, so that no read has more to apply. */
const MOST_PATCHES = 500
const IS_WHOLE = `substr(versions, 1, 9) != '{"patch":'`

type Stored = Versions<unknown> | { patch: Patch }

interface Row {
  revisionId: number
  subject: string
  versions: string
}

export function vhostSubject(id: string): string {
  return VHOST + id
}

export function insertParts(sql: Sql, revisionId: number, { listeners, main, vhosts }: Delta) {
  const insert = (subject: string, whole: Versions<unknown> | undefined) => {
    if (!whole) return
    const versions = patchFor(sql, revisionId, subject, whole) ?? whole
    sql.insert('RevisionPart', { revisionId, subject, versions })
  }
  insert('listeners', listeners)
  insert('main', main)
  for (const [id, versions] of vhosts) insert(vhostSubject(id), versions)
}

function patchFor(sql: Sql, revision: number, subject: string, whole: Versions<unknown>) {
  const { before, after } = whole
  if (!before || !after || JSON.stringify([before, after]).length < 2 * LARGE) return null
  const rows = rowsSinceWhole(sql, subject, revision)
  if (rows.length === 0 || rows.length > MOST_PATCHES) return null
  // It is made against what a reader will have, and used only if that is what the change began from.
  const last = replayed(rows, (text) => JSON.parse(text) as Stored)
  return isSame(last, before) ? { patch: patchBetween(last, after) } : null
}

/** A subject's rows before a revision, from the last that is whole. */
function rowsSinceWhole(sql: Sql, subject: string, revision: number): Row[] {
  const earlier = 'FROM RevisionPart WHERE subject = ? AND revisionId < ?'
  const whole = `SELECT revisionId ${earlier} AND ${IS_WHOLE} ORDER BY revisionId DESC LIMIT 1`
  const query = `SELECT * ${earlier} AND revisionId >= (${whole}) ORDER BY revisionId`
  return [...sql.rows<Row>(query, subject, revision, subject, revision)]
}

function replayed(rows: Row[], parse: (text: string) => Stored): unknown {
  return rows.reduce<unknown>((last, row) => {
    const stored = parse(row.versions)
    return 'patch' in stored ? patched(last, stored.patch) : stored.after
  }, null)
}

/** One delta for each revision in a range, the oldest first, with whole versions. */
export function readDeltas(
  sql: Sql,
  dataDir: string,
  range: { after: number; upTo?: number; subjects?: string[] },
): { revision: number; delta: Delta }[] {
  const { after, upTo = Number.MAX_SAFE_INTEGER, subjects = [] } = range
  const ofSubjects = subjects.length > 0 ? `AND subject IN (${subjects.map(() => '?').join()})` : ''
  const query = `SELECT * FROM RevisionPart WHERE revisionId > ? AND revisionId <= ? ${ofSubjects} ORDER BY revisionId`
  const parse = (text: string) => parseStored<Stored>(text, dataDir)
  const latest = new Map<string, unknown>()
  const deltas = new Map<number, Delta>()
  for (const row of [...sql.rows<Row>(query, after, upTo, ...subjects)]) {
    const { revisionId, subject } = row
    let versions = parse(row.versions)
    if ('patch' in versions) {
      const before =
        latest.get(subject) ?? replayed(rowsSinceWhole(sql, subject, revisionId), parse)
      versions = { before, after: patched(before, versions.patch) }
    }
    latest.set(subject, versions.after)
    const delta: Delta = deltas.get(revisionId) ?? { vhosts: new Map() }
    deltas.set(revisionId, delta)
    if (subject === 'listeners') delta.listeners = versions as Versions<Listener[]>
    else if (subject === 'main') delta.main = versions as Versions<MainServer>
    else delta.vhosts.set(subject.slice(VHOST.length), versions as Versions<Vhost | null>)
  }
  return [...deltas].map(([revision, delta]) => ({ revision, delta }))
}
