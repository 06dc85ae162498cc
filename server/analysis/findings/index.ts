import type { ConfigChange } from '../../model/config.ts'
import type { Finding } from '../../model/finding.ts'
import type { SourceMap } from '../../model/source.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { pacer } from '../pacer.ts'
import { Survey } from '../reach/survey.ts'
import type { Surroundings } from '../surroundings.ts'
import { mainChanged, touchedBy } from '../touched.ts'
import { findingsOf } from './checks.ts'
import { neighboursOf } from './neighbours.ts'

/** Beyond these, an edit that bears on many other vhosts leaves their findings to the full list. */
const MAX_NEIGHBOURS = 200

/** Every finding, in config order. */
export function allFindings(table: RoutingTable, around: Surroundings): Promise<Finding[]> {
  return findingsOfAll(new Survey(table, around), [null, ...idsOf(table)])
}

export function vhostFindings(
  table: RoutingTable,
  id: string,
  around: Surroundings,
): Promise<Finding[]> {
  return findingsOfAll(new Survey(table, around), [id])
}

/** `findings` are those of what the change edits, and those that it gives to anything else. */
export async function findingsForChange(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  around: Surroundings,
): Promise<{ findings: Finding[]; added: Finding[]; resolved: Finding[] }> {
  const [was, is] = [new Survey(before, around), new Survey(after, around)]
  const touched = touchedBy(before, after, change)
  const edited = new Set<string | null>(touched.map(({ id }) => id))
  const newMain = mainChanged(before, after)
  if (newMain || change.listeners) edited.add(null)
  const everything = newMain || touched.length > MAX_NEIGHBOURS

  const ids = new Set([null, ...edited, ...(everything ? idsOf(after) : [])])
  const most = ids.size + MAX_NEIGHBOURS
  for await (const id of everything ? [] : neighboursOf(was, is, touched)) {
    if (ids.add(id).size >= most) break
  }
  // The main server's findings depend on a vhost only where that one takes its requests.
  if (!edited.has(null) && !was.endpoint(null) && !is.endpoint(null)) ids.delete(null)

  const old = await findingsOfAll(was, ids)
  const current = await findingsOfAll(is, ids)
  const added = new Set(missingFrom(old, current))
  return {
    findings: current.filter((one) => edited.has(one.source.vhostId) || added.has(one)),
    added: [...added],
    resolved: missingFrom(current, old),
  }
}

/** Gives each finding that has no line yet the line of its source. */
export function withLines(findings: Finding[], sourceMap: SourceMap): Finding[] {
  return findings.map((finding) => {
    if (finding.line !== null) return finding
    const { source } = finding
    return {
      ...finding,
      ...(source.htaccess ?? sourceMap(source) ?? sourceMap({ vhostId: source.vhostId })),
    }
  })
}

/** A null id is the main server. The ids of vhosts that don't exist are passed over. */
async function findingsOfAll(survey: Survey, ids: Iterable<string | null>): Promise<Finding[]> {
  const findings: Finding[] = []
  const pace = pacer()
  for (const id of ids) {
    const vhost = id === null ? null : survey.table.vhost(id)
    if (vhost === undefined) continue
    for (const finding of await findingsOf(survey, vhost)) findings.push(finding)
    await pace()
  }
  return findings
}

function idsOf(table: RoutingTable): string[] {
  return table.config().vhosts.map(({ id }) => id)
}

// A finding is known by its words, not its place, which shifts when a line is added above it.
function missingFrom(others: Finding[], findings: Finding[]): Finding[] {
  const key = ({ code, source, message }: Finding) => `${code} ${source.vhostId} ${message}`
  const known = new Set(others.map(key))
  return findings.filter((finding) => !known.has(key(finding)))
}
