import type { Topic } from './topic.ts'

/** The time that clients have used up of their rates, by key, as one worker saw it. */
export const ratesSpent: Topic<{ pid: number; spent: [key: string, milliseconds: number][] }> = {
  name: 'rates-spent',
}
