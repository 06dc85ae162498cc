import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ConfigError } from './config-error.ts'
import { parseDirectives } from './parse.ts'
import { printDirectives } from './print.ts'

const raw = String.raw

describe('parseDirectives', () => {
  it.each([
    [`A b\t "c d"  'e f' ""`, ['b', 'c d', 'e f', '']],
    [raw`A "a\"b" 'a\"b' a\"b`, ['a"b', raw`a\"b`, raw`a\"b`]],
    [raw`A C:\www \\\\host\share`, [raw`C:\www`, raw`\\host\share`]],
    ['A "never closed  ', ['never closed']],
    ['A "a"b c="d e"', ['a', 'b', 'c="d', 'e"']],
    ['A b # c', ['b', '#', 'c']],
    ['A b\\\nc \\\r\n  d', ['bc', 'd']],
    ['A a\u00a0b', ['a\u00a0b']],
    [raw`rewriterule ^a\ b\\c$ "x\\y z" [R]`, [raw`^a\ b\\c$`, raw`x\\y z`, '[R]']],
    [raw`RewriteCond "a\" b`, ['a\\', 'b']],
    [`Require not expr %{A}  == "b"`, ['not', 'expr', '%{A}  == "b"']],
    [`Require expr "%{A} == 'b'"`, ['expr', "%{A} == 'b'"]],
    ['SSLRequire %{A} eq "b"', ['%{A} eq "b"']],
    ['<If "%{A} > 1">\n</if>', ['%{A} > 1']],
    ['<IfVersion >= 2.4 >\n</IfVersion>', ['>=', '2.4']],
  ])('splits %j', (text, args) => {
    expect(parseDirectives(text)[0].args).toEqual(args)
  })

  it('keeps comments with the directive below, and counts physical lines', () => {
    expect(parseDirectives('# one\n\n#two\nA \\\n b\n<S>\n  C\n  # last\n</s>')).toEqual([
      { name: 'A', args: ['b'], comment: ' one\ntwo', line: 4 },
      {
        name: 'S',
        args: [],
        line: 6,
        children: [
          { name: 'C', args: [], line: 7 },
          { name: '#', args: [], comment: ' last', line: 8 },
        ],
      },
    ])
  })

  it('lets a comment that ends in a backslash swallow the next line, as Apache does', () => {
    expect(parseDirectives('# a \\\nB\nC')).toEqual([
      { name: 'C', args: [], comment: ' a B', line: 3 },
    ])
  })

  it.each([
    ['A\n<Files x>\nB', 'Line 2: <Files> was not closed'],
    ['<A>\n<B>\n</A>', 'Line 3: Expected </B> for the section opened on line 2, but found </A>'],
    ['\n</A>', "Line 2: </A> closes a section that isn't open"],
    ['<Files x\n</Files>', 'Line 1: <Files x has no closing ">"'],
    ['A\n"b" c', 'Line 2: ""b" c" doesn\'t start with the name of a directive'],
    ['Listen\u00a080', 'Line 1: The line holds a no-break'],
    ['\x1b[32mListen 80', 'Line 1: The line holds a control character (U+001B)'],
    ['A b\x1bc', 'Line 1: The line holds a control character (U+001B)'],
    ['<A>\n'.repeat(100_000), 'Line 65: Sections are nested more than 64 deep'],
  ])('names the line and the cause of error %#', (text, message) => {
    expect(() => parseDirectives(text)).toThrow(message)
  })

  it('throws only its own error, and reads back whatever it prints', () => {
    const unit = fc.constantFrom(
      ...['\nA ', '\nRewriteRule ', '\nRequire expr ', '\n<S ', '>\n</S>\n', '\n#', '\n', '\r'],
      ...['a', ' ', ' ', '\t', '"', "'", '\\', '<', '>', '#', '\0', '\u00a0', '\u2028', '${'],
    )
    let parsed = 0
    const property = fc.property(fc.string({ unit, maxLength: 14 }), (text) => {
      let printed
      try {
        printed = printDirectives(parseDirectives(`A ${text}`))
      } catch (error) {
        expect(error).toBeInstanceOf(ConfigError)
        return
      }
      parsed++
      expect(printDirectives(parseDirectives(printed))).toBe(printed)
    })
    fc.assert(property, { seed: 1, numRuns: 10_000 })
    expect(parsed).toBeGreaterThan(2000)
  })
})
