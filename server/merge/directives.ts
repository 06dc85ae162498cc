import { isNamed, type Directive } from '../model/directive.ts'
import { mapSides, type Clashes, type Sides } from './clashes.ts'
import { directivesOf, head, headKey, line, linesOf, MATCHING, print, type Line } from './lines.ts'
import { mergeList } from './list.ts'
import { followWrapped, isAccess, keepSwitches, settleAccess } from './related-lines.ts'

function mergeLines(sides: Sides<Line[]>, clashes: Clashes): Line[] {
  function join(base: Line, mine: Line | null, theirs: Line | null): Line | null {
    if (!mine || !theirs) {
      const left = mine ?? theirs
      if (left?.kind === 'comment' && headKey(left) === headKey(base)) return null
      // Both have removed the line, and one has put another in its place.
      if (left?.kind === 'directive' && !isNamed(left, base.name)) return left
      return clashes.value({ base, mine, theirs }, print)
    }
    const heads = mapSides({ base, mine, theirs }, ({ kind, name, args }) => ({ kind, name, args }))
    const { kind, name, args } = clashes.value(heads, head)
    const inner = mapSides({ base, mine, theirs }, (one) => one.inner)
    return line(kind, name, args, mergeLines(inner, clashes.inside(head(base))))
  }
  const untangled = settleAccess(
    followWrapped(keepSwitches(joinGuardedSections(sides, clashes))),
    clashes,
  )
  return mergeList(untangled, { ...MATCHING, join, name: head }, clashes)
}

/** Of two new sections for one path, the later one's `Require` would silence the other's. */
function joinGuardedSections(sides: Sides<Line[]>, clashes: Clashes): Sides<Line[]> {
  const known = new Set(sides.base.map(headKey))
  const isNew = (one: Line) =>
    one.kind === 'section' && !isAccess(one) && one.inner.some(isAccess) && !known.has(headKey(one))
  const mine = new Map(sides.mine.filter(isNew).map((one) => [headKey(one), one]))
  const joined = new Set<Line>()
  const theirs = sides.theirs.map((their) => {
    const my = isNew(their) ? mine.get(headKey(their)) : undefined
    if (!my || joined.has(my)) return their
    joined.add(my)
    const inner = { base: [], mine: my.inner, theirs: their.inner }
    return line('section', their.name, their.args, mergeLines(inner, clashes.inside(head(their))))
  })
  return { base: sides.base, mine: sides.mine.filter((one) => !joined.has(one)), theirs }
}

/** Joins two edits of a tree of directives, line by line and into sections. */
export function mergeDirectives(sides: Sides<Directive[]>, clashes: Clashes): Directive[] {
  return directivesOf(mergeLines(mapSides(sides, linesOf), clashes))
}
