import { expect, it } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { allFindings } from './index.ts'

const unusable = async (table) =>
  (await allFindings(table, surroundings())).filter(({ code }) => code === 'upstream-unusable')
const site = (...lines: string[]) => tableOf('Listen 80', vhost('*:80', 'a.test', ...lines))
const balanced = (...statuses: string[]) => [
  '<Proxy balancer://app>',
  ...statuses.map((status, index) => `BalancerMember http://127.0.0.1:300${index} ${status}`),
  '</Proxy>',
  'ProxyPass / balancer://app/',
]

it.each([
  [['ProxyPass / balancer://none/'], [/has no members/]],
  [balanced('status=+N', 'status=+D'), [/only drained or disabled/]],
  [balanced('status=+N', ''), []],
  [['ProxyPass / https://127.0.0.1:3000/'], [/SSLProxyEngine is off/]],
  [['SSLProxyEngine On', 'ProxyPass / https://127.0.0.1:3000/'], []],
  [['ProxyPass / http://127.0.0.1:3000/'], []],
])('%j gives %s', async (lines, messages) => {
  const found = await unusable(await site(...lines))
  expect(found.map(({ message }) => message)).toEqual(
    messages.map((one) => expect.stringMatching(one)),
  )
})

it('is resolved by its fix', async () => {
  const table = await site('ProxyPass / https://127.0.0.1:3000/')
  const [{ fix }] = await unusable(table)
  expect(await unusable(edited(table, fix.edits).after)).toEqual([])
})
