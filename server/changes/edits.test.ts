import fc from 'fast-check'
import { expect, it } from 'vitest'
import { blankMainServer } from '../model/defaults.ts'
import type { Edit } from '../model/edit.ts'
import { deltaOf, joined, reversed } from '../store/delta.ts'
import { changeForEdits } from './edits.ts'
import { StoredConfig } from '../deployment/stored-config.ts'

const create = (id: string, before?: string): Edit => {
  return { kind: 'create', id, vhost: { addresses: ['*:80'] }, before }
}

function storedWith(...ids: string[]) {
  const config = { listeners: [], main: blankMainServer(), vhosts: [] }
  const stored = new StoredConfig({
    revision: 0,
    config,
    mainRevision: 0,
    vhostRevisions: new Map(),
  })
  apply(
    stored,
    ids.map((id) => create(id)),
  )
  return stored
}

function apply(stored: StoredConfig, edits: Edit[]) {
  const delta = deltaOf(stored.table, changeForEdits(stored, edits))
  stored.advance(stored.revision + 1, delta)
  return delta
}

const orderOf = (stored: StoredConfig) => stored.vhosts.map(({ id }) => id)

it('moves a vhost by changing that vhost alone', () => {
  const stored = storedWith('a', 'b', 'c', 'd')
  const delta = apply(stored, [{ kind: 'move', id: 'd', before: 'b' }])
  expect([...delta.vhosts.keys()]).toEqual(['d'])
  expect(orderOf(stored)).toEqual(['a', 'd', 'b', 'c'])
})

it('changes nothing for a move to where a vhost already stands', () => {
  const moves: Edit[] = [
    { kind: 'move', id: 'a', before: 'b' },
    { kind: 'move', id: 'a', before: 'a' },
    { kind: 'move', id: 'b', before: null },
  ]
  expect(apply(storedWith('a', 'b'), moves).vhosts.size).toBe(0)
})

it('keeps the order through more insertions into one gap than a float can halve', () => {
  const stored = storedWith('first', 'last')
  const ids = Array.from({ length: 300 }, (_, index) => `v${index}`)
  for (const id of ids) apply(stored, [create(id, 'last')])
  expect(orderOf(stored)).toEqual(['first', ...ids, 'last'])
  expect(new Set(stored.vhosts.map(({ position }) => position)).size).toBe(302)
})

it('names the edit that is of a vhost which is not there', () => {
  const edits: Edit[] = [
    { kind: 'delete', id: 'a' },
    { kind: 'update', id: 'a', patch: { note: 'x' } },
  ]
  expect(() => changeForEdits(storedWith('a'), edits)).toThrow('edits.1.id: There is no vhost')
})

it('orders vhosts as a plain list would, and undoes any run of edits', () => {
  const step = fc.tuple(fc.constantFrom('create', 'move', 'delete'), fc.nat(), fc.nat())
  const property = fc.property(fc.array(fc.array(step, { maxLength: 6 })), (batches) => {
    const stored = storedWith('a', 'b')
    const start = stored.config()
    let list = ['a', 'b']
    let made = 0
    const deltas = batches.map((steps) => {
      const edits = steps.map(([kind, pick, place]): Edit => {
        const id = (kind !== 'create' && list[pick % list.length]) || `v${made++}`
        const isNew = !list.includes(id)
        list = list.filter((other) => other !== id)
        if (kind === 'delete' && !isNew) return { kind, id }
        const index = place % (list.length + 1)
        const before = list[index]
        list.splice(index, 0, id)
        return isNew ? create(id, before) : { kind: 'move', id, before: before ?? null }
      })
      return apply(stored, edits)
    })
    expect(orderOf(stored)).toEqual(list)
    expect(stored.table.config().vhosts).toEqual(stored.vhosts)
    stored.advance(stored.revision + 1, reversed(joined(deltas)))
    expect(stored.config()).toEqual(start)
  })
  fc.assert(property, { seed: 2, numRuns: 200 })
})
