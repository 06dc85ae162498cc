import { mapSides, type Clashes, type Sides } from './clashes.ts'
import { mergeList } from './list.ts'

const wordsOf = (line: string) => line.trim().split(/\s+/)

function similarity(old: string, next: string): number {
  const [before, after] = [wordsOf(old), wordsOf(next)]
  return before[0] === after[0] ? before.filter((word) => after.includes(word)).length : 0
}

/** Joins two edits of a text as plain lines. It is for text that doesn't parse, and so has no tree. */
export function mergeText(sides: Sides<string>, clashes: Clashes): string {
  const key = (line: string) => line.trim()
  const join = (base: string, mine: string | null, theirs: string | null) =>
    clashes.value({ base, mine, theirs }, key)
  const lines = mapSides(sides, (text) => text.split(/\r?\n/))
  return mergeList(lines, { key, similarity, join, wholeRuns: true }, clashes).join('\n')
}
