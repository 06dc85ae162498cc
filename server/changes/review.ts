import { withLines } from '../analysis/findings/index.ts'
import type { Directive } from '../model/directive.ts'
import type { Finding } from '../model/finding.ts'
import type { Review } from '../model/review.ts'
import type { SourceMap } from '../model/source.ts'
import { changeOf, type Delta } from '../store/delta.ts'
import { listPins } from '../store/pins.ts'
import { basisOf } from './analyzer/analyzer.ts'
import type { Changes } from './changes.ts'
import { unopenable } from './findings.ts'
import { reviewIdOf } from './reviewed.ts'
import { validate } from './validate.ts'

/** A review that is under way, and needs the turn no longer. */
export interface Reviewing {
  finish(): Promise<Review>
}

/** Begins to work out what a delta would do to the stored revision. The caller must hold the turn. */
export async function beginReview(
  changes: Changes,
  delta: Delta,
  sourceMap?: SourceMap,
  valid?: ReadonlySet<Directive[]>,
): Promise<Reviewing> {
  const { analyzer } = changes
  const basis = basisOf(changes.stored)
  const change = changeOf(delta)
  const pins = await listPins(changes.database)
  // This opens each new port for a moment, which a write mustn't meet.
  const failing = change.listeners ? await unopenable(changes, change.listeners) : []
  const located = (some: Finding[]) => (sourceMap ? withLines(some, sourceMap) : some)

  async function finish(): Promise<Review> {
    await validate(analyzer, delta, sourceMap, valid)
    const sample = await changes.recentRequests()
    const found = await analyzer.run('review', { change, pins, sample }, basis)
    return {
      dryRun: true,
      id: reviewIdOf(basis.revision, delta),
      revision: basis.revision,
      ...found,
      findings: located([...failing, ...found.findings]),
      added: located([...failing, ...found.added]),
    }
  }
  if (analyzer.isThreaded) return { finish }
  const review = await finish()
  return { finish: () => Promise.resolve(review) }
}
