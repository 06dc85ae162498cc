import { QueryClient } from '@tanstack/react-query'
import { expect, it } from 'vitest'
import { refetchTopics } from './query-keys.ts'

const NAMES = ['vhosts', 'findings', 'pins', 'users', 'audit', 'password-files'] as const

it.each([
  [['pins'], ['pins', 'audit']],
  [['passwords'], ['findings', 'pins', 'audit', 'password-files']],
  [['people'], ['users', 'audit']],
  [[], ['audit']],
  [undefined, NAMES],
] as const)('outdates for the topics %j only %j', (topics, outdated) => {
  const client = new QueryClient()
  for (const name of NAMES) client.setQueryData([name, 1], {})
  refetchTopics(client, topics)
  expect(NAMES.filter((name) => client.getQueryState([name, 1])?.isInvalidated)).toEqual(outdated)
})
