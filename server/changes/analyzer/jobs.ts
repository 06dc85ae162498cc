import { Budget } from '../../analysis/budget.ts'
import { allFindings, findingsForChange } from '../../analysis/findings/index.ts'
import { vhostFindings, withLines } from '../../analysis/findings/index.ts'
import { impactOf } from '../../analysis/impact/index.ts'
import { replay, type Sampled } from '../../analysis/impact/replay.ts'
import { brokenPins, checkPins } from '../../analysis/pins.ts'
import type { Surroundings } from '../../analysis/surroundings.ts'
import { exportSourceMap } from '../../apache/generate.ts'
import { tableAfter } from '../../deployment/stored-config.ts'
import type { ConfigChange } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import type { Finding } from '../../model/finding.ts'
import type { Pin } from '../../model/pin.ts'
import { inspectDirectives } from '../../routing/compile-directives.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { deltaOf } from '../../store/delta.ts'
import { differenceOf } from '../difference.ts'

/** In processor time. */
const REVIEW_MS = 15_000
const FINDINGS_MS = 30_000

/** The stored config, which doesn't change while a job runs, and the machine. */
export interface JobContext {
  table: RoutingTable
  around: Surroundings
}

interface FindingsInput {
  /** What to lay over the stored config first. */
  change?: ConfigChange
  vhostId?: string
  /** Given, they are listed first, and every finding gets its line in the export. */
  inExportWith?: Finding[]
}

/** The work that the analyzer does. What each takes and gives is plain data, to cross threads. */
export const jobs = {
  async review(
    { table, around }: JobContext,
    { change, pins, sample }: { change: ConfigChange; pins: Pin[]; sample: Sampled[] },
  ) {
    const after = tableAfter(table, change)
    // Each has its own time, so that neither can leave the other none.
    const forFindings = new Budget(REVIEW_MS)
    const findings = await findingsForChange(table, after, change, around, forFindings)
    const forImpact = new Budget(REVIEW_MS / 3)
    const { impact, truncated } = await impactOf(table, after, change, around, forImpact)
    return {
      ...differenceOf(deltaOf(table, change), table),
      ...findings,
      impact,
      impactTruncated: truncated,
      replay: sample.length === 0 ? null : await replay(table, after, sample, around),
      brokenPins: await brokenPins(table, after, change, pins, around),
      untried: [...forFindings.untried(), ...forImpact.untried()],
    }
  },

  async findings({ table: stored, around }: JobContext, input: FindingsInput) {
    const { change, vhostId, inExportWith } = input
    const table = change ? tableAfter(stored, change) : stored
    const budget = new Budget(FINDINGS_MS)
    const found = await (vhostId === undefined
      ? allFindings(table, around, budget)
      : vhostFindings(table, vhostId, around, budget))
    const findings = inExportWith
      ? withLines([...inExportWith, ...found], exportSourceMap(table.config()))
      : found
    return { findings, untried: budget.untried() }
  },

  compiles(
    _: JobContext,
    { directives, context }: { directives: Directive[]; context: 'server' | 'vhost' },
  ) {
    return Promise.resolve(
      inspectDirectives(directives, context).every(({ kind }) => kind !== 'invalid'),
    )
  },

  testPins(
    { table, around }: JobContext,
    { change, pins }: { change?: ConfigChange; pins: Pin[] },
  ) {
    return checkPins(change ? tableAfter(table, change) : table, pins, around)
  },

  brokenPins(
    { table, around }: JobContext,
    { change, pins }: { change: ConfigChange; pins: Pin[] },
  ) {
    return brokenPins(table, tableAfter(table, change), change, pins, around)
  },
}

export type JobName = keyof typeof jobs
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[1]
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>

export function runJob<Name extends JobName>(name: Name, context: JobContext, input: unknown) {
  const job = jobs[name] as (context: JobContext, input: unknown) => Promise<JobResult<Name>>
  return job(context, input)
}
