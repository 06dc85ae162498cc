import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { RoutingTable } from '../routing/table.ts'
import { generateConfig } from './generate.ts'
import { importConfig } from './import.ts'
import { fitPositions } from '../model/positions.ts'
import { changeToAdd, changeToReplace } from './reconcile.ts'

const site = (name, root = name) =>
  `<VirtualHost *:80>\nServerName ${name}\nDocumentRoot /${root}\n</VirtualHost>\n`
const read = async (...parts) =>
  (await importConfig({ text: `Listen 80\n${parts.join('')}` })).config
const after = (config, change) => RoutingTable.from(config).fork(change).config()

describe('changeToReplace', () => {
  it('changes nothing for the same text', async () => {
    const current = await read('Options None\n', site('a'), site('a'))
    const { change } = changeToReplace(
      current,
      (await importConfig({ text: generateConfig(current) })).config,
    )
    expect(change).toEqual({ put: [], remove: [] })
  })

  it('keeps the id of a vhost that is edited, renamed or moved, and leaves out the rest', async () => {
    const current = await read(...['a', 'b', 'c', 'd', 'e', 'f'].map((name) => site(name)))
    const [, b, c, d, , f] = current.vhosts
    const imported = await read(site('f'), site('a'), site('b', 'new'), site('z', 'c'), site('e'))
    const { change, ids } = changeToReplace(current, imported)
    expect(change.put).toMatchObject([
      { id: f.id, position: 0 },
      { id: b.id, position: 2, documentRoot: '/new' },
      { id: c.id, position: 3, serverName: 'z' },
    ])
    expect(change.remove).toEqual([d.id])
    expect(ids.get(imported.vhosts[0].id)).toBe(f.id)
  })

  it('always arrives at the imported config', () => {
    const letter = fc.constantFrom('a', 'b', 'c', 'd')
    const sites = fc.array(fc.tuple(letter, letter).map((pair) => site(...pair)))
    const property = fc.asyncProperty(sites, sites, async (before, wanted) => {
      const [current, imported] = [await read(...before), await read(...wanted)]
      const { change } = changeToReplace(current, imported)
      expect(generateConfig(after(current, change))).toBe(generateConfig(imported))
    })
    return fc.assert(property, { seed: 4, numRuns: 200 })
  })

  it('renumbers when no position is left between two', () => {
    expect(fitPositions([1, null, 1 + Number.EPSILON])).toEqual([1, 2, 3])
  })
})

describe('changeToAdd', () => {
  it('appends vhosts, listeners and directives, and adds nothing twice', async () => {
    const current = await read('ServerName main\nSetEnv A 1\n', site('a'))
    const text = `Listen 127.0.0.1:80\nListen 81\nSetEnv B 2\n${site('a')}${site('b')}`
    const added = after(current, changeToAdd(current, await read(text)).change)
    expect(added).toMatchObject({
      listeners: [{ address: '*:80' }, { address: '*:81' }],
      main: { serverName: 'main', directives: [{ args: ['A', '1'] }, { args: ['B', '2'] }] },
      vhosts: [{ serverName: 'a' }, { serverName: 'b' }],
    })
    expect(changeToAdd(added, await read(text)).change).toEqual({ put: [], remove: [] })
  })
})
