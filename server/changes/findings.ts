import { withLines } from '../analysis/findings/index.ts'
import type { ConfigChange, Listener } from '../model/config.ts'
import { gravestFirst, type Finding, type Findings } from '../model/finding.ts'
import type { SourceMap } from '../model/source.ts'
import type { RoutingTable } from '../routing/table.ts'
import { serial } from '../model/serial.ts'
import type { Changes } from './changes.ts'
import { listenerStatuses } from '../deployment/status.ts'
import { getVhost } from './vhosts.ts'

/** A config that may not be stored. */
export interface CandidateTable {
  table: RoutingTable
  /** What makes it of the stored config. */
  change?: ConfigChange
  /** Set for a config read from text: its lines, and what only its importer could see. */
  text?: { sourceMap: SourceMap; findings: Finding[] }
}

/** The importer and the analysis can both see one mistake. The importer's word on it is kept. */
export function withImporters(imported: Finding[], found: Finding[]): Finding[] {
  const place = ({ code, file, line }: Finding) => JSON.stringify([code, file, line])
  const known = new Set(imported.filter(({ line }) => line !== null).map(place))
  return [...imported, ...found.filter((finding) => !known.has(place(finding)))]
}

/** The findings of a whole config, the gravest first, each with its line. */
export async function findingsOf(
  changes: Changes,
  { change, text }: Omit<CandidateTable, 'table'> = {},
): Promise<Findings> {
  const inExportWith = text ? undefined : change ? [] : failedListeners(changes)
  const { findings, untried } = await changes.analyzer.run('findings', { change, inExportWith })
  const all = text ? withImporters(text.findings, withLines(findings, text.sourceMap)) : findings
  return { findings: all.sort(gravestFirst), untried }
}

/** Costs only what that vhost does, and so gives no lines in the export. */
export async function findingsOfVhost(
  changes: Changes,
  { table, change }: CandidateTable,
  id: string,
): Promise<Findings> {
  // A vhost that a draft deletes is known, and has no findings there.
  const vhostId = (table.vhost(id) ?? getVhost(changes.stored, id)).id
  const { findings, untried } = await changes.analyzer.run('findings', { change, vhostId })
  return { findings: findings.sort(gravestFirst), untried }
}

/**
 * Gives the stored config's findings from a cache. They also depend on the disk, so they expire: the
 * later the longer they took, which keeps a large config from occupying the process.
 */
export function cachedFindings(changes: Changes): () => Promise<Findings> {
  // However fast changes come, one search runs and at most one waits.
  const inTurn = serial()
  let findings: Promise<Findings> | null = null
  let waiting = false
  let expires = 0
  changes.announcer.events.on('change', ({ topic }) => {
    if (topic !== 'pins' && topic !== 'drafts' && !waiting) findings = null
  })
  return () => {
    if (findings && (waiting || performance.now() < expires)) return findings
    waiting = true
    findings = inTurn(() => {
      const started = performance.now()
      waiting = false
      expires = Infinity
      return findingsOf(changes).finally(() => {
        expires = started + 30 * (performance.now() - started)
      })
    })
    return findings
  }
}

/** The listeners among these that a running server would fail to open. */
export async function unopenable({ deployment }: Changes, listeners: Listener[]) {
  const obstacles = await deployment.obstaclesTo(listeners)
  return [...obstacles].map(([address, message]) =>
    listenerFailed(
      address,
      listeners.findIndex((one) => one.address === address),
      message,
    ),
  )
}

function failedListeners(changes: Changes): Finding[] {
  return listenerStatuses(changes.deployment).flatMap(({ address, state, error }, index) =>
    state === 'failed'
      ? listenerFailed(address, index, error ?? `Can't listen on ${address}.`)
      : [],
  )
}

function listenerFailed(address: string, index: number, message: string): Finding {
  return {
    code: 'listener-failed',
    severity: 'error',
    message,
    source: { vhostId: null, field: 'listeners', path: [index] },
    line: null,
    file: null,
    fix: { label: 'Remove the listener', edits: [{ kind: 'remove-listener', address }] },
  }
}
