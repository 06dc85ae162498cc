import { expect, it } from 'vitest'
import { actionInWords } from './audit-action.ts'

it('puts the names of routes into words', () => {
  const words = ['putVhostText', 'createVhost', 'signIn'].map(actionInWords)
  expect(words).toEqual(['edit site as text', 'create site', 'sign in'])
})
