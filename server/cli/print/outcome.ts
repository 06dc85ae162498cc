import type { Outcome } from '../../model/review.ts'
import { indented } from '../output.ts'
import { findingLine } from './findings.ts'
import { replayLines } from './replay.ts'

export function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [`${title}:`, ...indented(lines)]
}

export function outcomeLines(outcome: Outcome): string[] {
  if (!outcome.dryRun) {
    const { changed, revision } = outcome
    return [changed ? `Applied as revision ${revision}.` : `No change from revision ${revision}.`]
  }
  const impact = outcome.impact.map(({ message }) => message)
  return [
    outcome.diff.trimEnd() || 'No change to the config.',
    ...section('New findings', outcome.added.map(findingLine)),
    ...section('Resolved findings', outcome.resolved.map(findingLine)),
    ...section(
      'Answered differently',
      outcome.impactTruncated && impact.length > 0 ? [...impact, 'And more.'] : impact,
    ),
    ...replayLines(outcome.replay),
    ...section(
      'Broken pins',
      outcome.brokenPins.map(({ pin, message }) => `${pin.name}: ${message}`),
    ),
    ...section('Left untried', outcome.untried),
    'This was a dry run. Nothing was changed.',
  ]
}
