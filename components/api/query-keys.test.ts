import { QueryClient, QueryObserver } from '@tanstack/react-query'
import { expect, it, vi } from 'vitest'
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

it('fetches again a query whose first answer was under way', async () => {
  const client = new QueryClient()
  let revision = 1
  const queryFn = () => Promise.resolve(revision)
  const stop = new QueryObserver(client, { queryKey: ['findings'], queryFn }).subscribe(() => null)
  revision = 2
  refetchTopics(client, ['config'])
  await vi.waitFor(() => expect(client.getQueryData(['findings'])).toBe(2))
  stop()
})
