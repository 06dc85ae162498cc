import type { Replay } from './traffic.ts'

/** Such as "This changes the answer to 312 recent requests, of 950 sampled." */
export function describeReplay({ sampled, changed, truncated, untried }: Replay): string {
  const [some, all, rest] = [changed, sampled, untried].map((count) => count.toLocaleString('en'))
  const caveat = truncated ? ` Time ran out before ${rest} of the ${all} were tried.` : ''
  if (changed === 0) {
    const tried = truncated ? 'that were tried' : `in the sample of ${all}`
    return `This changes the answer to none of the recent requests ${tried}.${caveat}`
  }
  const requests = `${some} recent ${changed === 1 ? 'request' : 'requests'}`
  return `This changes the answer to ${truncated ? 'at least ' : ''}${requests}, of ${all} sampled.${caveat}`
}
