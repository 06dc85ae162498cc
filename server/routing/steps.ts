/** Long work that may be paused at each `yield`. */
export type Steps<Result> = Generator<void, Result, void>

export function allAtOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}

/** Lets other work run whenever `pauseIfDue` gives a promise. */
export async function withPauses<Result>(
  steps: Steps<Result>,
  pauseIfDue: () => Promise<void> | undefined,
): Promise<Result> {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
    const pause = pauseIfDue()
    if (pause) await pause
  }
}
