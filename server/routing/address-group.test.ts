import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import {
  configHistories,
  globMatches,
  HOSTS,
  isListening,
  REQUESTS,
  scanForVhost,
} from '../../test/support/random-configs.ts'
import { chooseVhost } from './choose.ts'
import { RoutingTable } from './table.ts'

function expectSameAsScan(table, config) {
  const wrong = REQUESTS.filter(
    ({ ip, port, host, path }) =>
      (chooseVhost(table, ip, port, host, path)?.id ?? null) !==
        scanForVhost(config, ip, port, host, path).id ||
      Boolean(table.socketFor(ip, port)) !== isListening(config, ip, port),
  )
  expect(wrong).toEqual([])
  expect(table.config()).toEqual(config)
  const addresses = new Set(config.vhosts.flatMap((one) => (one.enabled ? one.addresses : [])))
  expect(new Set(table.addresses())).toEqual(addresses)
  for (const address of addresses) {
    const members = config.vhosts.filter((one) => one.enabled && one.addresses.includes(address))
    expect(table.group(address).members()).toEqual(members)
    expect(table.group(address).size).toBe(members.length)
    expect(table.group(address).withServerPath()).toEqual(members.filter((one) => one.serverPath))
  }
}

describe('the indexed look-up', () => {
  const options = { seed: 3, numRuns: 120 }

  it('equals a plain scan of the rules, as built and after each change', () => {
    const property = fc.property(configHistories(3), ({ start, changes }) => {
      const table = RoutingTable.from(start)
      expectSameAsScan(table, start)
      for (const { change, config } of changes) {
        table.apply(change)
        expectSameAsScan(table, config)
      }
    })
    fc.assert(property, options)
  })

  it('equals it in a fork and in a fork of that, and leaves the original alone', () => {
    const property = fc.property(configHistories(3), ({ start, changes }) => {
      const original = RoutingTable.from(start)
      let fork = original
      for (const { change, config } of changes) {
        fork = fork.fork(change)
        expectSameAsScan(fork, config)
      }
      expectSameAsScan(original, start)
    })
    fc.assert(property, options)
  })

  it('finds every vhost that shares a host with a name or a wildcard', () => {
    const property = fc.property(configHistories(1), ({ start, changes: [{ change }] }) => {
      const group = RoutingTable.from(start).fork(change).group('*:80')
      const members = group?.members() ?? []
      const namesOf = (one) => [one.serverName ?? [], one.serverAliases].flat()
      for (const name of members.flatMap(namesOf)) {
        const hosts = HOSTS.filter((host) => globMatches(name, host))
        const sharing = members.filter((one) =>
          namesOf(one).some((other) => hosts.some((host) => globMatches(other, host))),
        )
        expect(group.near(name)).toEqual(expect.arrayContaining(sharing))
      }
    })
    fc.assert(property, options)
  })
})
