import { expect, it } from 'vitest'
import { bandsOf } from './bands.ts'

const group = (address) => ({ address, unreachable: null, total: 1, vhosts: [] })
const listener = (address, groups, coveredBy = null) => ({
  address,
  coveredBy,
  routes: groups.map((group) => ({ label: '', group })),
})
const outline = (map) =>
  bandsOf(map).map(({ listeners, groups }) => [
    listeners.map(({ address }) => address),
    groups.map((one) => one?.address ?? 'main'),
  ])

it('draws a group once, beside the first listener that leads to it', () => {
  expect(
    outline({
      listeners: [
        listener('127.0.0.1:80', [], '*:80'),
        listener('*:80', ['10.0.0.1:80', '*:*']),
        listener('*:81', ['*:*']),
        listener('*:82', [null]),
        listener('10.0.0.9:83', []),
      ],
      groups: ['10.0.0.1:80', '*:443', '*:*'].map(group),
    }),
  ).toEqual([
    [
      ['*:80', '*:81', '127.0.0.1:80'],
      ['10.0.0.1:80', '*:*'],
    ],
    [[], ['*:443']],
    [['*:82'], ['main']],
  ])
})
