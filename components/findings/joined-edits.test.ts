import { expect, it } from 'vitest'
import { joinedWith } from './joined-edits.ts'

const update = (id, patch, baseRevision = 7) => ({ kind: 'update', id, patch, baseRevision })

it('makes one edit of a fix and the earlier edits of its field, and leaves the others', () => {
  const drafted = [
    update('a', { serverAliases: ['x', 'y,'], note: 'mine' }, 5),
    update('a', { documentRoot: '/srv' }),
    update('b', { serverAliases: [] }),
  ]
  const { edits, supersedes } = joinedWith(drafted, [update('a', { serverAliases: ['x', 'y'] })])
  expect(edits).toEqual([update('a', { serverAliases: ['x', 'y'], note: 'mine' }, 5)])
  expect(drafted.map(supersedes)).toEqual([true, false, false])
})
