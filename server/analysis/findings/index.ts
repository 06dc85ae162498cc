import { rulesIn } from '../../directives/read.ts'
import type { ConfigChange, Vhost } from '../../model/config.ts'
import { directiveAt } from '../../model/directive.ts'
import type { Finding } from '../../model/finding.ts'
import { vhostLabel } from '../../model/label.ts'
import type { SourceMap } from '../../model/source.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { amount, Budget } from '../budget.ts'
import { RequestFinder } from '../reach/request-finder.ts'
import { documentRootOf } from '../tree.ts'
import type { Surroundings } from '../surroundings.ts'
import { mainChanged, touchedBy } from '../touched.ts'
import { findingsOf } from './checks.ts'
import { subjectOf } from './finding.ts'
import { neighboursOf } from './neighbours.ts'
import { loopsThrough } from './redirects.ts'

/** Beyond these, an edit that bears on many other vhosts leaves their findings to the full list. */
const MAX_NEIGHBOURS = 200

/** Every finding, in config order. */
export function allFindings(
  table: RoutingTable,
  around: Surroundings,
  budget?: Budget,
): Promise<Finding[]> {
  return findingsOfAll(new RequestFinder(table, around, budget), [null, ...idsOf(table)])
}

export function vhostFindings(
  table: RoutingTable,
  id: string,
  around: Surroundings,
  budget?: Budget,
): Promise<Finding[]> {
  return findingsOfAll(new RequestFinder(table, around, budget), [id])
}

/** `findings` are those of what the change edits, and those that it gives to anything else. */
export async function findingsForChange(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
  around: Surroundings,
  budget = new Budget(),
): Promise<{ findings: Finding[]; added: Finding[]; resolved: Finding[] }> {
  const [was, is] = [
    new RequestFinder(before, around, budget),
    new RequestFinder(after, around, budget),
  ]
  const touched = touchedBy(before, after, change)
  const edited = new Set<string | null>(touched.map(({ id }) => id))
  const newMain = mainChanged(before, after)
  if (newMain || change.listeners) edited.add(null)
  const everything = newMain || touched.length > MAX_NEIGHBOURS

  const ids = new Set([null, ...edited, ...(everything ? idsOf(after) : [])])
  const most = ids.size + MAX_NEIGHBOURS
  for await (const id of everything ? [] : neighboursOf(was, is, touched)) {
    if (ids.add(id).size < most) continue
    budget.leaveUntried(
      `This bears on many other vhosts, and only ${MAX_NEIGHBOURS} were checked for findings.`,
    )
    break
  }
  // The main server's findings depend on a vhost only where that one takes its requests.
  if (!edited.has(null) && !was.endpoint(null) && !is.endpoint(null)) ids.delete(null)

  const old: Checked = { table: before, findings: [] }
  const current: Checked = { table: after, findings: [] }
  const unsure = new Set<string | null>()
  for (const id of withinBudget(budget, [...ids])) {
    for (const finding of (await findingsAt(was, id)).findings) old.findings.push(finding)
    const { findings, untried } = await findingsAt(is, id)
    for (const finding of findings) current.findings.push(finding)
    if (untried === undefined) continue
    budget.leaveUntried(untried)
    unsure.add(id)
  }
  // A loop that was not met again may only have gone untried.
  const isSure = ({ code, source }: Finding) =>
    code !== 'redirect-loop' || !unsure.has(source.vhostId)
  const added = new Set(missingFrom(old, current))
  return {
    findings: current.findings.filter((one) => edited.has(one.source.vhostId) || added.has(one)),
    added: [...added],
    resolved: missingFrom(current, old).filter(isSure),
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

async function findingsOfAll(finder: RequestFinder, ids: (string | null)[]): Promise<Finding[]> {
  const all: Finding[] = []
  for (const id of withinBudget(finder.budget, ids)) {
    const { findings, untried } = await findingsAt(finder, id)
    for (const finding of findings) all.push(finding)
    if (untried !== undefined) finder.budget.leaveUntried(untried)
  }
  return all
}

/** A null id is the main server. A vhost that doesn't exist has no findings. */
async function findingsAt(finder: RequestFinder, id: string | null) {
  const vhost = id === null ? null : finder.table.vhost(id)
  if (vhost === undefined) return { findings: [] }
  const findings = await findingsOf(finder, vhost)
  if (vhost?.enabled === false) return { findings }
  return { findings, untried: (await loopsThrough(subjectOf(finder, vhost))).untried }
}

function* withinBudget(budget: Budget, ids: (string | null)[]): Generator<string | null> {
  for (const [index, id] of ids.entries()) {
    if (index > 0 && budget.isSpent()) {
      const left = `${amount(ids.length - index)} of ${amount(ids.filter((one) => one !== null).length)} vhosts`
      return budget.leaveUntried(`Time ran out before ${left} were checked for findings.`)
    }
    yield id
  }
}

function idsOf(table: RoutingTable): string[] {
  return table.config().vhosts.map(({ id }) => id)
}

interface Checked {
  table: RoutingTable
  findings: Finding[]
}

/** The findings that `others` lack, even in other words. */
export function missingFrom(others: Checked, own: Checked): Finding[] {
  // Words settle most. Of the rest, each of the others answers for one finding of the same fault.
  const reworded = new Map<string, number>()
  for (const other of wordedOnlyIn(others, own)) {
    const fault = faultOf(other, others.table)
    reworded.set(fault, (reworded.get(fault) ?? 0) + 1)
  }
  return wordedOnlyIn(own, others).filter((finding) => {
    const fault = faultOf(finding, own.table)
    const left = reworded.get(fault) ?? 0
    reworded.set(fault, left - 1)
    return left <= 0
  })
}

function wordedOnlyIn(own: Checked, others: Checked): Finding[] {
  const words = ({ code, source, message }: Finding) => `${code} ${source.vhostId} ${message}`
  const known = new Set(others.findings.map(words))
  return own.findings.filter((finding) => !known.has(words(finding)))
}

/** A fault is known by what is wrong, not by its place, which shifts when a line is added above. */
function faultOf(finding: Finding, table: RoutingTable): string {
  const { code, severity, source, message } = finding
  const vhost = source.vhostId === null ? null : (table.vhost(source.vhostId) ?? null)
  const what = causeOf(finding, vhost, table) ?? message.replace(vhostLabel(vhost), '')
  return JSON.stringify([code, severity, source.vhostId, what])
}

/** The thing at fault, for the codes whose message also quotes other things, which may change. */
function causeOf({ code, source, request }: Finding, vhost: Vhost | null, { main }: RoutingTable) {
  const server = vhost ?? main
  const [index = -1] = source.path ?? []
  switch (code) {
    case 'name-shadowed':
    case 'inherited-name':
    case 'server-path-shadowed':
      return request && [request.host, request.target, request.ip, request.port]
    case 'no-listener':
    case 'address-not-local':
    case 'address-outranks':
    case 'primary-catches-all':
    case 'tls-mismatch':
      return vhost?.addresses[index]
    case 'root-missing':
    case 'root-denied':
    case 'htaccess-ignored':
      return documentRootOf(server, main)
    case 'log-folder-missing':
      return directiveAt(server.directives, source.path ?? [])?.args[0]
    case 'rule-shadowed': {
      const directive = directiveAt(server.directives, source.path ?? [])
      const rule = directive && rulesIn([directive])[0]?.rule
      return rule && [rule.family, rule.path]
    }
    default:
      return undefined
  }
}
