import { InvalidDirective } from '../errors.ts'
import { FILE_TESTS } from '../file-tests.ts'
import { parseNetwork, type Network } from '../network.ts'
import { globPattern } from '../pattern/pattern.ts'
import type { Evaluation, Word } from './functions.ts'

export type Test = (evaluation: Evaluation) => boolean

/** A word, with its text if that is known without a request. */
export type Operand = Word & { literal?: string }

const ORDERINGS: [symbols: string[], name: string, holds: (sign: number) => boolean][] = [
  [['==', '='], 'eq', (sign) => sign === 0],
  [['!='], 'ne', (sign) => sign !== 0],
  [['<'], 'lt', (sign) => sign < 0],
  [['<='], 'le', (sign) => sign <= 0],
  [['>'], 'gt', (sign) => sign > 0],
  [['>='], 'ge', (sign) => sign >= 0],
]

const GLOBS = new Map([
  ['strmatch', { path: false }],
  ['strcmatch', { path: false, ignoreCase: true }],
  ['fnmatch', { path: true }],
])

/** The test of an integer comparison such as `eq`, which reads a number as C's `atoi` does. */
export function integerComparison(name: string): ((a: string, b: string) => boolean) | undefined {
  const holds = ORDERINGS.find((ordering) => ordering[1] === name)?.[2]
  return holds && ((a, b) => holds((parseInt(a, 10) || 0) - (parseInt(b, 10) || 0)))
}

export function orderingTest(symbol: string): ((sign: number) => boolean) | undefined {
  return ORDERINGS.find(([symbols]) => symbols.includes(symbol))?.[2]
}

function literalNetwork({ literal }: Operand): Network {
  if (literal === undefined) throw new InvalidDirective('A network must be written out in quotes.')
  return parseNetwork(literal)
}

export function unaryTest(letter: string, operand: Operand): Test {
  if (letter === 'n') return (at) => operand(at) !== ''
  if (letter === 'z') return (at) => operand(at) === ''
  if (letter === 'T') return (at) => !/^(|0|off|false|no)$/i.test(operand(at))
  if (letter === 'R') {
    const network = literalNetwork(operand)
    return ({ exchange }) => network(exchange.visit.client)
  }
  const test = FILE_TESTS.get(letter)
  if (!test) throw new InvalidDirective(`-${letter} isn't an operator.`)
  return (at) => test(at.exchange, operand(at))
}

export function binaryTest(operator: string, left: Operand, right: Operand): Test {
  const holds = orderingTest(operator)
  if (holds) {
    return (at) => {
      const [a, b] = [left(at), right(at)]
      return holds(a < b ? -1 : Number(a > b))
    }
  }
  const name = operator.replace(/^-/, '').toLowerCase()
  const compare = integerComparison(name)
  if (compare) return (at) => compare(left(at), right(at))
  if (name === 'ipmatch') {
    const network = literalNetwork(right)
    return (at) => network(left(at))
  }
  const options = GLOBS.get(name)
  if (!options) throw new InvalidDirective(`${operator} isn't an operator.`)
  const fixed = right.literal === undefined ? null : globPattern(right.literal, options)
  return (at) =>
    (fixed ?? globPattern(right(at), options)).match(left(at), at.exchange.visit) !== null
}
