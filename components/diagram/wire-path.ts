export interface Box {
  left: number
  right: number
  top: number
  bottom: number
}

/** Wires meet a box at the middle of its first line, so that a row's wires run straight. */
const FIRST_LINE = 17
const RADIUS = 8
const LANE_WIDTH = 7

function pinHeight({ top, bottom }: Box): number {
  return top + Math.min(FIRST_LINE, (bottom - top) / 2)
}

/** An SVG path to a box that stands beside `from` or, on a narrow screen, indented below it. */
export function wirePath(from: Box, to: Box, lane = 0): string {
  const [start, end] = [pinHeight(from), pinHeight(to)]
  if (to.left < from.right) {
    const x = from.left + 8
    return `M${x} ${from.bottom}V${end - 6}q0 6 6 6H${to.left}`
  }
  if (Math.abs(end - start) < 3) return `M${from.right} ${start}H${to.left}`
  const x = (from.right + to.left) / 2 + lane * LANE_WIDTH
  const r = Math.min(RADIUS, Math.abs(end - start) / 2)
  const turn = Math.sign(end - start) * r
  return `M${from.right} ${start}H${x - r}q${r} 0 ${r} ${turn}V${end - turn}q0 ${turn} ${r} ${turn}H${to.left}`
}
