import { expect, it } from 'vitest'
import { overwrites, sameEdit } from './edit-overlap.ts'

const update = (id, patch) => ({ kind: 'update', id, patch })

it('knows an edit again after a draft has stored it', () => {
  const fix = update('a', { serverAliases: ['*.a.test'], serverName: 'a.test' })
  const stored = update('a', { serverName: 'a.test', serverAliases: ['*.a.test'] })
  expect(sameEdit(fix, { ...stored, baseRevision: 4 })).toBe(true)
  expect(sameEdit(fix, { ...stored, id: 'b' })).toBe(false)
})

it('sees a clash only in the same field of the same vhost', () => {
  const earlier = update('a', { directives: [], note: '' })
  expect(overwrites(update('a', { directives: [] }), earlier)).toBe(true)
  expect(overwrites(update('a', { tags: [] }), earlier)).toBe(false)
  expect(overwrites(update('b', { directives: [] }), earlier)).toBe(false)
  expect(overwrites({ kind: 'main', patch: { directives: [] } }, earlier)).toBe(false)
})
