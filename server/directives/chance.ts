// The engine reads the clock and the dice here alone, so that a caller can tell whether a decision
// would come out the same another time.

let draws = 0

/** Changes whenever a decision comes to depend on the moment at which it is made. */
export function chanceDraws(): number {
  return draws
}

export function leaveToChance(): void {
  draws++
}

export function currentTime(): number {
  leaveToChance()
  return Date.now()
}

export function randomFraction(): number {
  leaveToChance()
  return Math.random()
}

/** A time that has passed stays so, and only the other answer can change. */
export function hasPassed(time: number): boolean {
  return time <= Date.now() || time <= currentTime()
}
