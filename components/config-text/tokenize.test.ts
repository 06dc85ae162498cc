import fc from 'fast-check'
import { expect, it } from 'vitest'
import { tokenize } from './tokenize.ts'

it('tells a section from its quoted argument', () => {
  expect(tokenize('  <Directory "/srv/a b">')).toEqual([
    { kind: 'section', text: '  <Directory' },
    { kind: null, text: ' ' },
    { kind: 'string', text: '"/srv/a b"' },
    { kind: 'section', text: '>' },
  ])
})

it('takes # for a comment only at the start of a line', () => {
  expect(tokenize('Redirect /a /b#top').map(({ kind }) => kind)).toEqual(['name', null])
})

it('loses no character of any line', () => {
  const line = fc.string({ unit: fc.constantFrom(...' \t<>"\\#$%{}a1') })
  const joined = (text) => tokenize(text).reduce((all, token) => all + token.text, '')
  fc.assert(
    fc.property(line, (text) => joined(text) === text),
    { seed: 1 },
  )
})

it('shows a directive that only Hostyard obeys as active, and one that is off as a comment', () => {
  const kinds = (line) => tokenize(line).map(({ kind }) => kind)
  expect(kinds('  #hostyard:only ClientRateLimit 3 60')).toEqual(['section', 'name', null])
  expect(kinds('#hostyard:off #hostyard:only ClientRateLimit 3 60')).toEqual(['comment'])
})
