import { findingsForChange, withLines } from '../analysis/findings/index.ts'
import { impactOf } from '../analysis/impact/index.ts'
import type { Finding } from '../model/finding.ts'
import type { Review } from '../model/review.ts'
import type { SourceMap } from '../model/source.ts'
import { changeOf, type Delta } from '../store/delta.ts'
import type { Changes } from './changes.ts'
import { differenceOf } from './difference.ts'
import { unopenable } from './findings.ts'
import { pinsBrokenBy } from './pins.ts'
import { reviewIdOf } from './reviewed.ts'

/** What a delta would do. The caller must hold the turn. */
export async function reviewOf(
  changes: Changes,
  delta: Delta,
  sourceMap?: SourceMap,
): Promise<Review> {
  const { table, revision } = changes.stored
  const change = changeOf(delta)
  const after = changes.stored.after(change)
  const around = changes.surroundings()
  const { findings, added, resolved } = await findingsForChange(table, after, change, around)
  const { impact, truncated } = await impactOf(table, after, change, around)
  const failing = change.listeners ? await unopenable(changes, change.listeners) : []
  const located = (some: Finding[]) => (sourceMap ? withLines(some, sourceMap) : some)
  return {
    dryRun: true,
    id: reviewIdOf(revision, delta),
    revision,
    ...differenceOf(delta, table),
    findings: located([...failing, ...findings]),
    added: located([...failing, ...added]),
    resolved,
    impact,
    impactTruncated: truncated,
    replay: await changes.replayOn(after),
    brokenPins: await pinsBrokenBy(changes, change),
  }
}
