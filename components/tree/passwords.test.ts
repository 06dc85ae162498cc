import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { addPassword, removePassword } from './passwords.ts'

it('asks for a password as well as for an allowed address', () => {
  expect(textOf(addPassword(treeOf('Require ip 10.1')))).toBe(
    '<RequireAll> | Require ip 10.1 | Require valid-user | </RequireAll> | AuthType Basic | AuthName Restricted | AuthUserFile ""',
  )
})

it('keeps the other rules when the password goes', () => {
  expect(textOf(removePassword(addPassword(treeOf('Options None | Require ip 10.1'))))).toBe(
    'Options None | <RequireAll> | Require ip 10.1 | </RequireAll>',
  )
})

it('keeps the lists of wider sections in force, and leaves nothing behind', () => {
  expect(textOf(addPassword([]))).toMatch(/Require valid-user \| AuthMerging And$/)
  expect(removePassword(addPassword([]))).toEqual([])
})
