import { expect, it, vi } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { describeReplay } from '../../model/replay.ts'
import { replay } from './replay.ts'

it('tries the requests that go to another vhost first, and says how many it had no time for', async () => {
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test'), vhost('*:80', 'b.test'))
  const { after } = edited(table, [
    { kind: 'update', id: 'v1', patch: { serverAliases: ['b.test'] } },
  ])
  const sampled = (host, target) => ({
    name: host,
    request: { ip: '127.0.0.1', port: 80, host, target },
  })
  const frequent = Array.from({ length: 60 }, (_, n) => sampled('a.test', `/${n % 30}`))
  const usage = vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: 1e6, system: 0 })
  const result = await replay(table, after, [...frequent, sampled('b.test', '/')], surroundings())
  usage.mockRestore()
  expect(describeReplay(result)).toBe(
    'This changes the answer to at least 1 recent request, of 61 sampled. Time ran out before 22 of the 61 were tried.',
  )
})
