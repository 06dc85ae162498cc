/** A search that can be paused. */
export interface Search<Result> {
  readonly steps: number
  /** Undefined if there is no result yet after this many steps in all. */
  runTo(steps: number): Result | undefined
}

/** About a millisecond's work. */
const STEPS_PER_TURN = 25_000
/** The steps after which a search gives way to all that have had fewer. The last is the limit. */
const TIERS = [100_000, 1_000_000]
const MOST_WAITING = 1000

export const MOST_STEPS = Math.max(...TIERS)

export type GaveUp = 'limit' | 'overloaded'

interface Job {
  /** Begins the search anew, and gives the way to advance it. That says whether it has ended. */
  begin(): (steps: number) => boolean
  giveUp(why: GaveUp): void
}

/**
 * Runs slow matches a little in each turn of the event loop, so that however many there are, other
 * requests are served between. Only one search at a time holds memory.
 */
export class MatchQueue {
  private readonly tiers = TIERS.map((limit) => ({ limit, jobs: [] as Job[] }))
  private isRunning = false

  run<Result>(begin: () => Search<Result>): Promise<Result | GaveUp> {
    return new Promise((resolve) => {
      const advance = (search: Search<Result>) => (steps: number) => {
        const result = search.runTo(steps)
        if (result !== undefined) resolve(result)
        return result !== undefined
      }
      this.add({ begin: () => advance(begin()), giveUp: resolve }, 0)
      if (!this.isRunning) void this.work()
    })
  }

  private add(job: Job, tier: number): void {
    const jobs = this.tiers[tier]?.jobs
    if (jobs && jobs.length < MOST_WAITING) jobs.push(job)
    else job.giveUp(jobs ? 'overloaded' : 'limit')
  }

  private async work(): Promise<void> {
    this.isRunning = true
    for (;;) {
      const index = this.tiers.findIndex(({ jobs }) => jobs.length > 0)
      const tier = this.tiers[index]
      const job = tier?.jobs.shift()
      if (!tier || !job) break
      const advance = job.begin()
      let hasEnded = false
      for (let steps = STEPS_PER_TURN; steps <= tier.limit && !hasEnded; steps += STEPS_PER_TURN) {
        await new Promise((resolve) => setImmediate(resolve))
        hasEnded = advance(steps)
      }
      if (!hasEnded) this.add(job, index + 1)
    }
    this.isRunning = false
  }
}
