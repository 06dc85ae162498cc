import { InvalidDirective } from '../errors.ts'
import { Pattern } from '../pattern/pattern.ts'
import { Scanner } from '../pattern/scanner.ts'
import { functionWord, variableWord, type Word } from './functions.ts'
import { binaryTest, unaryTest, type Operand, type Test } from './operators.ts'

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' }
const DEEPEST = 200

function constant(literal: string): Operand {
  return Object.assign(() => literal, { literal })
}

function joined(parts: Operand[]): Operand {
  if (parts.every(({ literal }) => literal !== undefined)) {
    return constant(parts.map(({ literal }) => literal).join(''))
  }
  return (at) => parts.map((part) => part(at)).join('')
}

/** Compiles Apache's expression syntax into closures. */
export class ExpressionParser extends Scanner {
  private depth = 0

  override invalid(cause: string): InvalidDirective {
    return new InvalidDirective(`The expression ${this.source} ${cause}.`)
  }

  wholeCondition(): Test {
    const test = this.either()
    this.expect(/$/y, 'its end')
    return test
  }

  /** Text with `%{…}` and `$1` in it, up to a closing character or the end. */
  interpolated(closer = ''): Operand {
    const parts: Operand[] = []
    while (!this.done && this.source[this.at] !== closer) {
      const escaped = this.take(/\\(.)/sy)?.[1]
      if (escaped !== undefined) parts.push(constant(ESCAPES[escaped] ?? escaped))
      else parts.push(this.reference() ?? constant(this.source.charAt(this.at++)))
    }
    if (closer !== '' && this.done) throw this.invalid(`lacks a closing ${closer}`)
    this.at += closer.length
    return joined(parts)
  }

  private token(token: RegExp): RegExpExecArray | null {
    this.take(/[ \t]+/y)
    return this.take(token)
  }

  private expect(token: RegExp, what: string): RegExpExecArray {
    const match = this.token(token)
    if (match) return match
    const found = this.done ? 'ends' : `has "${this.source.slice(this.at, this.at + 20)}"`
    throw this.invalid(`${found} where ${what} should be`)
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > DEEPEST) throw this.invalid('nests too deeply')
    const result = parse()
    this.depth--
    return result
  }

  private either(): Test {
    const tests = [this.both()]
    while (this.token(/\|\||or\b/y)) tests.push(this.both())
    return (at) => tests.some((test) => test(at))
  }

  private both(): Test {
    const tests = [this.single()]
    while (this.token(/&&|and\b/y)) tests.push(this.single())
    return (at) => tests.every((test) => test(at))
  }

  private single(): Test {
    if (this.token(/!|not\b/y)) {
      const test = this.nested(() => this.single())
      return (at) => !test(at)
    }
    if (this.token(/\(/y)) {
      const test = this.nested(() => this.either())
      this.expect(/\)/y, 'a )')
      return test
    }
    const truth = this.token(/(true|false)\b/y)?.[0]
    if (truth) return () => truth === 'true'
    const unary = this.token(/-([A-Za-z])\b/y)?.[1]
    return unary ? unaryTest(unary, this.word()) : this.comparison(this.word())
  }

  private comparison(left: Operand): Test {
    const [operator] = this.expect(/[=!]~|[=!<>]=|[=<>]|-?[A-Za-z]{2,}/y, 'an operator')
    if (operator.endsWith('~')) return this.patternTest(left, operator === '=~')
    if (!/^-?in$/.test(operator)) return binaryTest(operator, left, this.word())
    this.expect(/\{/y, 'a list in braces')
    const list = [this.word()]
    while (this.token(/,/y)) list.push(this.word())
    this.expect(/\}/y, 'a }')
    return (at) => list.some((word) => word(at) === left(at))
  }

  private patternTest(subject: Word, wanted: boolean): Test {
    const match = this.expect(/(?:m([^\w\s])|(\/))(.*?)\1\2(i?)/sy, 'a pattern such as /^a/')
    const pattern = new Pattern(match[3] ?? '', match[4] === 'i')
    return (at) => {
      const captures = pattern.match(subject(at), at.exchange.visit)
      if (captures && captures.length > 1) at.captures = captures
      return (captures !== null) === wanted
    }
  }

  private word(): Operand {
    const parts = [this.term()]
    while (this.token(/\./y)) parts.push(this.term())
    return joined(parts)
  }

  private term(): Operand {
    const quote = this.token(/['"]/y)?.[0]
    if (quote) return this.interpolated(quote)
    const digits = this.take(/-?\d+/y)?.[0]
    if (digits) return constant(digits)
    const reference = this.reference()
    if (reference) return reference
    const [, name = ''] = this.expect(/(\w+)\s*\(/y, 'a value')
    const argument = this.nested(() => this.word())
    this.expect(/\)/y, 'a )')
    return functionWord(name, argument)
  }

  private reference(): Word | null {
    const digit = this.take(/\$(\d)/y)?.[1]
    if (digit) return ({ captures }) => captures[Number(digit)] ?? ''
    if (!this.take(/%\{/y)) return null
    const [, name = '', end] = this.expect(/(\w+)([:}])/y, "a variable's name")
    if (end === '}') return variableWord(name)
    return functionWord(
      name,
      this.nested(() => this.interpolated('}')),
    )
  }
}
