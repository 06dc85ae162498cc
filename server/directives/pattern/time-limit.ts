import { createContext, Script, type Context } from 'node:vm'

const script = new Script('expression.exec(subject)')
let context: Context | undefined

/** Runs a match that may never end. Only code run through `node:vm` can be interrupted. */
export function execWithin(
  milliseconds: number,
  expression: RegExp,
  subject: string,
): RegExpExecArray | null | 'timeout' {
  context ??= createContext()
  Object.assign(context, { expression, subject })
  try {
    return script.runInContext(context, { timeout: milliseconds }) as RegExpExecArray | null
  } catch {
    return 'timeout'
  }
}
