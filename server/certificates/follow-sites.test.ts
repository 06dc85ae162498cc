import { expect, it } from 'vitest'
import { namesFollowing } from './follow-sites.ts'

const words = (text) => text.split(' ').filter(Boolean)

it.each([
  ['gains an alias', 'a.com', 'a.com', 'a.com w.a.com', 'a.com w.a.com'],
  ['follows a renaming', 'a.com', 'a.com', 'b.com', 'b.com'],
  ['keeps a name that no site gave it', 'a.com mail.a.com', 'a.com', 'b.com', 'mail.a.com b.com'],
  [
    'leaves off a name that was taken off',
    'a.com',
    'a.com x.com',
    'a.com x.com b.com',
    'a.com b.com',
  ],
  ['needs nothing for a name under its wildcard', '*.a.com', '', 'x.a.com', '*.a.com'],
  ['keeps a wildcard that a site still needs', '*.a.com', '*.a.com', 'x.a.com', '*.a.com'],
  ['adds a name two labels under its wildcard', '*.a.com', '', 'x.y.a.com', '*.a.com x.y.a.com'],
  ["passes over what can't be proved", 'a.com', '', 'a.com localhost 10.0.0.1 *.a.com', 'a.com'],
  ['never ends up with no name', 'a.com', 'a.com', 'localhost', 'a.com'],
])('%s', (_, names, before, now, expected) => {
  const record = { source: 'acme', names: words(names), siteNames: words(before) }
  expect(namesFollowing(record, words(now), false)).toEqual(words(expected))
})

it('gains a wildcard once there is a DNS hook', () => {
  const record = { source: 'acme', names: ['a.com'], siteNames: [] }
  expect(namesFollowing(record, ['*.a.com'], true)).toEqual(['a.com', '*.a.com'])
})
