import { expect, it } from 'vitest'
import { surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { allFindings } from './index.ts'

it.each([
  ['Redirect / /app/', ['l.test:8080']],
  ['RedirectMatch ^/a$ /a', ['l.test:8080']],
  ['RewriteEngine On\nRewriteRule ^/loop(.*) /loop/x$1 [R]', ['l.test:8080']],
  ['Redirect /old /new', []],
])('follows %s on a port other than 80', async (rule, hosts) => {
  const table = await tableOf('Listen 8080', vhost('*:8080', 'l.test', rule))
  const all = await allFindings(table, surroundings())
  const loops = all.filter(({ code }) => code === 'redirect-loop')
  expect(loops.map(({ request }) => request.host)).toEqual(hosts)
})
