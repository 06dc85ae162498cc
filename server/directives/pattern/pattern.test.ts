import { describe, expect, it } from 'vitest'
import { InvalidDirective, RequestFault, Unsupported } from '../errors.ts'
import { Pattern } from './pattern.ts'

describe('a PCRE pattern', () => {
  it.each([
    ['(?i)^/a(B)', '/Ab', ['/Ab', 'b']],
    ['^a(?i)b', 'Ab', null],
    ['^(?i:a)b', 'AB', null],
    ['\\A[[:alpha:]]+[[:^digit:]]\\z', 'ab-', ['ab-']],
    ['^a$', 'a\n', null],
    ['^a\\Z', 'a\n', ['a']],
    ['^.$', '\n', ['\n']],
    ['[]a-]+', 'x]-a', [']-a']],
    ['[\\w-.]+', 'a-b.c', ['a-b.c']],
    ['\\Qa.b\\E$', 'axb', null],
    ['^(a)?(b)', 'b', ['b', '', 'b']],
    ['^(?P<x>a+)-(?P=x)$', 'aa-aa', ['aa-aa', 'aa']],
    ['^(?!admin)(\\w+)', 'admin', null],
    ['^(?>a+)(b)', 'aab', ['aab', 'b']],
    ['^a++a', 'aaa', null],
    ['(?x) a b # why', 'ab', ['ab']],
    ['^{x}\\-\\/', '{x}-/', ['{x}-/']],
    ['(?i)\xc3', '\xe3', null],
  ])('%s on %j gives %j', (source, subject, captures) => {
    expect(new Pattern(source).match(subject)).toEqual(captures)
  })

  it.each(['(', ')', '[a', '*a', 'a\\', '[z-a]', '\\y', '(a)\\2', '[[:nope:]]'])(
    '%s is refused as invalid',
    (source) => {
      expect(() => new Pattern(source)).toThrow(InvalidDirective)
    },
  )

  it.each(['(?R)', '(a)(?(1)b|c)', 'a\\Kb'])('%s is valid but unsupported', (source) => {
    expect(() => new Pattern(source)).toThrow(Unsupported)
  })

  it('gives the same captures on a subject too long for backtracking', () => {
    const long = 'x'.repeat(5000)
    expect(new Pattern('^(.*)/(.*)/(.*)$').match(`a/${long}/c`)?.slice(1)).toEqual(['a', long, 'c'])
  })

  it.each(['^(a+)+$', '^(a|a)*$', '^(a?){40}a{40}$', 'a*a*a*a*a*a*b'])(
    '%s fails on a hostile subject, where backtracking would never end',
    (source) => {
      expect(new Pattern(source).match(`${'a'.repeat(4000)}!`)).toBeNull()
    },
  )

  it('is stopped when no linear engine can run it, and still works afterwards', () => {
    const pattern = new Pattern('^(?=a)(a+)+\\1$')
    expect(() => pattern.match(`${'a'.repeat(200)}!`)).toThrow(RequestFault)
    expect(pattern.match('b')).toBeNull()
  })
})
