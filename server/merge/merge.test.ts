import { describe, expect, it } from 'vitest'
import { withVhostDefaults } from '../model/defaults.ts'
import { parseDirectives } from '../syntax/parse.ts'
import { printLines } from '../syntax/print.ts'
import { Clashes, mapSides } from './clashes.ts'
import { mergeDirectives } from './directives.ts'
import { mergeFields } from './fields.ts'
import { mergeText } from './text.ts'

/** Lines are written on one, with `; ` between them. */
function merge(base, mine, theirs, choices = {}) {
  const clashes = new Clashes(choices)
  const trees = mapSides({ base, mine, theirs }, (text) =>
    parseDirectives(text.replaceAll('; ', '\n')),
  )
  const lines = printLines(mergeDirectives(trees, clashes)).map((line) => line.trim())
  return { text: lines.join('; '), clashes: clashes.open }
}

const folder = (lines) => `<Directory /a>; ${lines}; </Directory>`

describe('directives', () => {
  it.each([
    ['two additions in one place', 'A 1', 'A 1; M 1', 'A 1; T 1', 'A 1; T 1; M 1'],
    ['changes of neighbours', 'A 1; B 1', 'A 2; B 1', 'A 1; B 2', 'A 2; B 2'],
    ['a removal beside a change', 'A 1; B 1', 'B 1', 'A 1; B 2', 'B 2'],
    ['the same change, once', 'A 1', 'A 2; N 1', 'A 2; N 1; T 1', 'A 2; N 1; T 1'],
    [
      'a move and a change of the moved line',
      'A 1; B 1; C 1',
      'B 1; C 1; A 1',
      'A 2; B 1; C 1',
      'B 1; C 1; A 2',
    ],
    [
      'edits inside one section, and one beside it',
      folder('Require all granted'),
      folder('Require all granted; Options +Indexes'),
      `${folder('Require all denied')}; Redirect /a /b`,
      `${folder('Require all denied; Options +Indexes')}; Redirect /a /b`,
    ],
    [
      "a section's new path and its new line",
      folder('A 1'),
      '<Directory /b>; A 1; </Directory>',
      folder('A 1; T 1'),
      '<Directory /b>; A 1; T 1; </Directory>',
    ],
    ['a comment and its line', '# one; A 1', '# two; A 1', '# one; A 2', '# two; A 2'],
    [
      'a condition and a rule that are added in one place',
      'RewriteRule ^a /x',
      'RewriteRule ^new /y; RewriteRule ^a /x',
      'RewriteCond %{HTTPS} off; RewriteRule ^a /x',
      'RewriteRule ^new /y; RewriteCond %{HTTPS} off; RewriteRule ^a /x',
    ],
    [
      'two new rules with the same condition',
      '',
      'RewriteCond a b; RewriteRule ^m /m',
      'RewriteCond a b; RewriteRule ^t /t',
      'RewriteCond a b; RewriteRule ^t /t; RewriteCond a b; RewriteRule ^m /m',
    ],
    [
      'the removal of two rules with the same condition',
      'RewriteCond a b; RewriteRule ^m /m; RewriteCond a b; RewriteRule ^t /t',
      'RewriteCond a b; RewriteRule ^t /t',
      'RewriteCond a b; RewriteRule ^m /m',
      '',
    ],
    [
      'a removal of a line that is wrapped',
      'A 1; B 1',
      'A 1',
      '<If x>; A 1; B 1; </If>',
      '<If x>; A 1; </If>',
    ],
    [
      'a change of a line that is wrapped',
      'A 1; B 1',
      'A 1; <If x>; B 1; </If>',
      'A 1; B 2',
      'A 1; <If x>; B 2; </If>',
    ],
    [
      'an address and a password, so that both are needed',
      'Require ip a',
      'Require ip a; Require ip b',
      '<RequireAll>; Require ip a; Require valid-user; </RequireAll>',
      '<RequireAll>; <RequireAny>; Require ip a; Require ip b; </RequireAny>; Require valid-user; </RequireAll>',
    ],
    ['two new lines with the same comment', '', '# c; M 1', '# c; T 1', '# c; T 1; # c; M 1'],
    [
      'the removal of two lines with the same comment',
      '# c; A 1; # c; B 1',
      '# c; B 1',
      '# c; A 1',
      '',
    ],
    ['the removal of a comment and a change of its line', '# c; A 1', 'A 1', '# c; A 2', 'A 2'],
    ['two more addresses', '', 'Require ip a', 'Require ip b', 'Require ip b; Require ip a'],
    [
      'the removal of the only rewrite rule and the addition of another',
      'RewriteEngine On; RewriteRule a b',
      '',
      'RewriteEngine On; RewriteRule a b; RewriteRule c d',
      'RewriteEngine On; RewriteRule c d',
    ],
    [
      'switching rewrites off and the addition of a rule',
      'RewriteEngine On; RewriteRule a b',
      'RewriteRule a b',
      'RewriteEngine On; RewriteRule a b; RewriteRule c d',
      'RewriteRule a b; RewriteRule c d',
    ],
  ])('joins %s', (_, base, mine, theirs, both) => {
    expect(merge(base, mine, theirs)).toEqual({ text: both, clashes: [] })
  })

  it('names the one line that clashes, and keeps the rest whichever side is chosen', () => {
    const sides = [
      folder('Require all granted'),
      folder('Require local; M 1'),
      folder('T 1; Require all denied'),
    ] as const
    const { clashes } = merge(...sides)
    expect(clashes).toMatchObject([
      {
        place: ['<Directory /a>'],
        base: 'Require all granted',
        mine: 'Require local',
        theirs: 'Require all denied',
      },
    ])
    expect(['mine', 'theirs'].map((side) => merge(...sides, { [clashes[0].id]: side }))).toEqual([
      { text: folder('T 1; Require local; M 1'), clashes: [] },
      { text: folder('T 1; Require all denied; M 1'), clashes: [] },
    ])
  })

  it.each([
    ['a removed section that the other changed', folder('A 1'), '', folder('A 1; T 1')],
    [
      'a replaced section that the other changed',
      folder('A 1'),
      '<Location /b>; B 1; </Location>',
      folder('A 1; T 1'),
    ],
    ['a removed line that the other changed', 'A 1', 'A 2', ''],
    ['a line that both replaced', 'Allow from all', 'Deny from all', 'Require local'],
    ['a line moved to two places', 'A; B; C; D; E', 'B; C; A; D; E', 'B; C; D; E; A'],
    ['a password and an address that would get past it', '', 'Require ip a', 'Require valid-user'],
    ['two new guards of one folder', '', folder('Require ip a'), folder('Require valid-user')],
    [
      'a rule that both wrapped',
      'Require ip a',
      '<RequireAll>; Require ip a; Require not ip b; </RequireAll>',
      '<RequireAll>; Require ip a; Require valid-user; </RequireAll>',
    ],
  ])('leaves %s to be chosen', (_, base, mine, theirs) => {
    expect(merge(base, mine, theirs).clashes).toHaveLength(1)
  })

  it('joins one change with thousands', () => {
    const list = (target) =>
      Array.from({ length: 5000 }, (_, at) => `Redirect /${at} ${target(at)}`).join('; ')
    const mine = (at) => (at === 7 ? '/mine' : '/old')
    const theirs = (at) => (at === 7 ? '/old' : '/new')
    expect(
      merge(
        list(() => '/old'),
        list(mine),
        list(theirs),
      ),
    ).toEqual({
      text: list((at) => (at === 7 ? '/mine' : '/new')),
      clashes: [],
    })
  })
})

describe('fields', () => {
  const base = withVhostDefaults({ addresses: ['*:80', '*:443'], serverAliases: ['a', 'b'] })
  function fields(mine, theirs) {
    const clashes = new Clashes()
    const sides = { base, mine: { ...base, ...mine }, theirs: { ...base, ...theirs } }
    return { merged: mergeFields(sides, clashes), clashes: clashes.open }
  }

  it('joins different fields, and different items of one', () => {
    const { merged, clashes } = fields(
      { enabled: false, serverAliases: ['b', 'mine', 'both'] },
      { note: 'theirs', serverAliases: ['both', 'a', 'b'] },
    )
    expect([merged, clashes]).toEqual([
      { ...base, enabled: false, note: 'theirs', serverAliases: ['both', 'b', 'mine'] },
      [],
    ])
  })

  it.each([
    ['serverName', 'mine.test', 'theirs.test'],
    ['addresses', ['*:81', '*:443'], ['*:82', '*:443']],
    ['addresses', ['*:80'], ['*:443']],
  ])('names a clash of %s', (field, mine, theirs) => {
    expect(fields({ [field]: mine }, { [field]: theirs }).clashes).toMatchObject([{ field }])
  })
})

it("keeps every line of a text that doesn't parse", () => {
  const sides = {
    base: 'A 1\nB 1\n',
    mine: 'A 1\nB 1\n  <Location /x>\n"open\n',
    theirs: 'A 2\nB 1\nT 1\n',
  }
  expect(mergeText(sides, new Clashes())).toBe('A 2\nB 1\nT 1\n  <Location /x>\n"open\n')
})
