import type { Exchange } from '../exchange.ts'
import type { Captures } from '../pattern/pattern.ts'
import { ExpressionParser } from './parser.ts'

/** Gives the captures of the last pattern that matched if the condition holds, and null if not. */
export type Condition = (exchange: Exchange) => Captures | null

/** With `vary`, the request headers that the condition reads are added to `Vary`. */
export function compileCondition(source: string, { vary = true } = {}): Condition {
  const test = new ExpressionParser(source).wholeCondition()
  return (exchange) => {
    const evaluation = { exchange, captures: [], vary }
    return test(evaluation) ? evaluation.captures : null
  }
}

export type Template = (exchange: Exchange) => string

/** Compiles text that may hold `%{VARIABLE}` and `%{function:argument}`. */
export function compileTemplate(source: string): Template {
  const word = new ExpressionParser(source).interpolated()
  return (exchange) => word({ exchange, captures: [], vary: false })
}
