import { expect, it, onTestFinished, vi } from 'vitest'
import { tableOf } from '../../test/support/analysis.ts'
import { createEnvironment } from './environment.ts'
import { answerFor } from './preview.ts'

// The back-reference rules out every engine that takes polynomial time.
const SLOW = String.raw`^/(?!admin)(a+)+(b*)-\\2$`
const HOSTILE = `/${'a'.repeat(60)}!`
const VALID = ['/aabb-bb', `/a${'b'.repeat(3000)}-${'b'.repeat(3000)}`]

async function serverWith(rules: string) {
  const table = await tableOf('Listen 80', rules)
  const environment = createEnvironment()
  return async (target: string) => {
    const request = { ip: '127.0.0.1', port: 80, host: 'a.test', target }
    return (await answerFor(table, request, environment)).status
  }
}

it.each([
  `RedirectMatch 410 "${SLOW}"`,
  `RewriteEngine On\nRewriteRule ${SLOW.replace('\\\\', '\\')} - [G]`,
  `<LocationMatch "${SLOW}">\nRedirect 410\n</LocationMatch>`,
])('answers valid URLs ahead of the hostile ones that came first, with %s', async (rules) => {
  const ask = await serverWith(rules)
  const order: (number | null)[] = []
  const targets = [HOSTILE, HOSTILE, HOSTILE, ...VALID]
  await Promise.all(targets.map(async (target) => order.push(await ask(target))))
  expect(order).toEqual([410, 410, 500, 500, 500])
  expect(await Promise.all(VALID.map(ask))).toEqual([410, 410])
})

it('lets the event loop turn many times during one hostile match', async () => {
  const ask = await serverWith(`RedirectMatch 410 "${SLOW}"`)
  let [turns, status] = [0, undefined as unknown]
  void ask(HOSTILE).then((found) => (status = found))
  for (; status === undefined; turns++) await new Promise((resolve) => setImmediate(resolve))
  expect(turns).toBeGreaterThanOrEqual(20)
})

it('finishes a loop of rules on a machine that stalls, and ends one that never would', async () => {
  const ask = await serverWith(`RewriteEngine On
    RewriteRule ^/endless /endless [N]
    RewriteRule ^(.*)_(.*)$ $1-$2 [N]
    RewriteRule ^/a-b-c-d$ - [G]`)
  let time = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (time += 1000))
  onTestFinished(() => clock.mockRestore())
  expect([await ask('/a_b_c_d'), await ask('/endless')]).toEqual([410, 500])
})
