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
  [['ProxyPass / http://127.0.0.1/'], [/which is Hostyard itself/]],
  [['ProxyPass /app/ http://localhost:80/app/v2/'], [/which is Hostyard itself/]],
  [['ProxyPass /app/ http://127.0.0.1/files/'], []],
  [['ProxyPass /inner/ !', 'ProxyPass / http://127.0.0.1/inner/'], []],
  [['ProxyPass / http://203.0.113.9/'], []],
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

it.each([
  ['On', 1],
  ['Off', 0],
])('follows the Host that a site sends to itself: ProxyPreserveHost %s', async (word, count) => {
  const front = vhost(
    '*:80',
    'b.test',
    `ProxyPreserveHost ${word}`,
    'ProxyPass / http://127.0.0.1/',
  )
  expect(await unusable(await tableOf('Listen 80', vhost('*:80', 'a.test'), front))).toHaveLength(
    count,
  )
})
