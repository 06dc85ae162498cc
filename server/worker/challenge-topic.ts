import type { Topic } from '../protocol/topic.ts'

/** Every HTTP-01 challenge that is pending. */
export const challengeTopic: Topic<[token: string, proof: string][]> = { name: 'acme-challenges' }
