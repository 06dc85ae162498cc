import { expect, it } from 'vitest'
import { blankMainServer } from '../model/defaults.ts'
import { compileVhost, serverFor } from '../routing/compile-server.ts'
import { compileLarge } from './compile-ahead.ts'

function largeVhost() {
  const seen = { reads: 0, pauses: 0 }
  const directives = Array.from({ length: 150 }, (_, index) => ({
    name: 'SetEnv',
    get args() {
      seen.reads++
      return [`NAME${index}`, 'value']
    },
  }))
  const fields = { id: 'large', enabled: true, addresses: ['*:80'], serverPath: null }
  const vhost = { ...blankMainServer(), ...fields, serverName: 'large.test', directives }
  const slices = { isUsedUp: true, next: async () => void seen.pauses++ }
  return { vhost, seen, slices }
}

it('compiles a large vhost with pauses, and leaves its first request nothing to compile', async () => {
  const { vhost, seen, slices } = largeVhost()
  const main = blankMainServer()
  await compileLarge(main, [vhost], slices)
  expect(seen.pauses).toBe(150)
  seen.reads = 0
  const server = serverFor(main, vhost)
  expect(seen.reads).toBe(0)
  expect(server.settings.values).toEqual(compileVhost(vhost, serverFor(main, null)).settings.values)
})

it('keeps the vhost that is being served while it compiles one for the next main server', async () => {
  const { vhost, slices } = largeVhost()
  const [main, next] = [blankMainServer(), { ...blankMainServer(), documentRoot: '/next' }]
  const served = serverFor(main, vhost)
  await compileLarge(next, [vhost], slices)
  expect(serverFor(main, vhost)).toBe(served)
  expect(serverFor(next, vhost).documentRoot).toBe('/next')
})
