import { setImmediate } from 'node:timers/promises'

const SLICE_MS = 15

/** Gives a function to await in a long loop, which now and then lets other work run. */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now()
  return () => {
    if (performance.now() - since < SLICE_MS) return undefined
    return setImmediate().then(() => void (since = performance.now()))
  }
}
