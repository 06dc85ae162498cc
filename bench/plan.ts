import { parseArgs } from 'node:util'

const { values } = parseArgs({
  options: { quick: { type: 'boolean' }, seconds: { type: 'string' } },
})

/** `--quick` shows that a benchmark runs. Its figures mean little. */
export const quick = values.quick ?? false

/** The measured rounds, after one to warm up, and the length of each. */
export const pace = { rounds: quick ? 1 : 5, seconds: Number(values.seconds ?? (quick ? 2 : 5)) }
