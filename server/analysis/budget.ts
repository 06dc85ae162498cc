import { setImmediate } from 'node:timers/promises'
import type { MainServer } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'

const MOST_NOTES = 20
/**
 * A request may be held against each of its server's directives, and each directive suggests a
 * request. Trying them all would cost the square of their number, so the product has this limit.
 */
const MOST_DIRECTIVES_MET = 1_500_000

/** Starts a clock of the processor time that this process uses, so that a busy machine stretches it. */
export function stopwatch(): () => number {
  const start = process.cpuUsage()
  return () => {
    const { user, system } = process.cpuUsage(start)
    return (user + system) / 1000
  }
}

/** What one review, or one search for findings, may spend, and what it had to leave untried. */
export class Budget {
  /** To be awaited in a long loop. */
  readonly yieldIfDue = timeSlicer()
  private readonly spentMs = stopwatch()
  private readonly notes = new Set<string>()

  constructor(private readonly ms = Infinity) {}

  /** Whether this share of the time, by default all of it, is gone. */
  isSpent(share = 1): boolean {
    return this.spentMs() > this.ms * share
  }

  /** `note` is a whole sentence. */
  leaveUntried(note: string): void {
    this.notes.add(note)
  }

  untried(): string[] {
    // The last is the gravest: that the time ran out.
    const notes = [...this.notes].reverse()
    const rest = notes.length - MOST_NOTES
    if (rest <= 0) return notes
    return [...notes.slice(0, MOST_NOTES - 1), `And ${amount(rest + 1)} more like these.`]
  }
}

export const amount = (count: number) => count.toLocaleString('en')

const sizes = new WeakMap<Directive[], number>()

/** The number of directives in a tree. */
export function sizeOf(directives: Directive[]): number {
  const size =
    sizes.get(directives) ??
    directives.reduce((sum, { children }) => sum + 1 + (children ? sizeOf(children) : 0), 0)
  sizes.set(directives, size)
  return size
}

/** The most that one request to a vhost, or with none to the main server, costs. 1 is the limit. */
export function requestCost(main: MainServer, vhost?: MainServer | null): number {
  const size = sizeOf(main.directives) + (vhost ? sizeOf(vhost.directives) : 0)
  // However large a server is, some requests are tried.
  return Math.min(size / MOST_DIRECTIVES_MET, 1 / 100)
}

const SLICE_MS = 15

/** Gives a function to await in a long loop, which now and then lets other work run. */
export function timeSlicer(): () => Promise<void> | undefined {
  let since = performance.now()
  return () => {
    if (performance.now() - since < SLICE_MS) return undefined
    return setImmediate().then(() => void (since = performance.now()))
  }
}
