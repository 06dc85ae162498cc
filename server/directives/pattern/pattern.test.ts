import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InvalidDirective, RequestFault, Unsupported } from '../errors.ts'
import { Backtracker, compileProgram } from './backtracker.ts'
import { Pattern } from './pattern.ts'
import { translatePattern } from './translate.ts'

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

  it('gives the true answer where a look-ahead keeps RE2 out and backtracking would never end', () => {
    const pattern = new Pattern('^/(?!admin)([a-z]+/?)*$')
    expect(pattern.match(`/${'a'.repeat(4000)}.html`)).toBeNull()
    expect(pattern.match(`/${'a'.repeat(4000)}/b`)?.[1]).toBe('b')
  })
})

describe("a pattern's literal prefix", () => {
  it.each([
    ['^/p1/(.*)$', '/p1/'],
    ['(?i)^/Ab\\.c', '/ab.c'],
    ['^/ab?', '/a'],
    ['^/a[bc]', '/a'],
    ['^/a|/b', ''],
    ['/a', ''],
    ['(?m)^/a', ''],
  ])('of %s is %j', (source, prefix) => {
    expect(translatePattern(source, false).prefix).toBe(prefix)
  })

  it('refuses no subject that the expression matches', () => {
    const atoms =
      'a a A b / \\x41 [aA] [ab] [^a] . (a|b) \\Qab\\E | (?i) (?-i) (?m)^ \\b \\n'.split(' ')
    const term = fc
      .tuple(fc.constantFrom(...atoms), fc.constantFrom(...'      ? * + {0} {0,2} *+'.split(' ')))
      .map(([atom, count]) => (/^\||^\(\?/.test(atom) ? atom : atom + count))
    const subject = fc.string({ unit: fc.constantFrom(...'aaAbB/\n'), maxLength: 4 })
    const agrees = fc.property(
      fc.array(term, { maxLength: 4 }),
      fc.boolean(),
      fc.array(subject, { minLength: 30, maxLength: 30 }),
      (terms, ignoreCase, subjects) => {
        const written = `^${terms.join('')}`
        const pattern = new Pattern(written, ignoreCase)
        const native = new RegExp(translatePattern(written, ignoreCase).source, 's')
        return subjects.every((one) => pattern.match(one)?.[0] === native.exec(one)?.[0])
      },
    )
    fc.assert(agrees, { seed: 1, numRuns: 1000 })
  })
})

describe('the engine that counts its steps', () => {
  const { pcre } = fc.letrec((part) => ({
    atom: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '/', '.', '[ab]', '[^a]', '\\b', '\\B', '^', '$', '\\Z'),
      fc.constantFrom('a', 'b', '.', '\\1'),
      fc
        .tuple(fc.constantFrom('', '', '?:', '?=', '?!', '?<=', '?<!', '?>'), part('pcre'))
        .map(([kind, body]) => `(${kind}${body})`),
    ),
    term: fc
      .tuple(part('atom'), fc.constantFrom(...'    * + ? *? +? ?? *+ {2} {0,2} {1,}'.split(' ')))
      .map((parts) => parts.join('')),
    pcre: fc
      .array(fc.array(part('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
      .map((branches) => branches.map((terms) => terms.join('')).join('|')),
  }))
  const subjects = fc.array(fc.string({ unit: fc.constantFrom(...'aab/'), maxLength: 6 }), {
    minLength: 4,
  })

  it("finds V8's match and captures, however often it is paused", () => {
    const agrees = fc.property(pcre, subjects, (written, all) => {
      const { source, groups } = translatePattern(`${written}()`, false)
      const [native, program] = [new RegExp(source, 's'), compileProgram(source)]
      for (const subject of all) {
        const run = new Backtracker(program, subject)
        let matches
        while (matches === undefined) matches = run.runTo(run.steps + 7)
        const match = native.exec(subject)
        expect(
          matches && [run.start, run.text(), ...groups.map(({ key }) => run.text(key))],
        ).toEqual(
          match !== null && [
            match.index,
            match[0],
            ...groups.map(({ key }) => match.groups[key] ?? ''),
          ],
        )
      }
    })
    fc.assert(agrees, { seed: 1, numRuns: 500 })
  })
})
