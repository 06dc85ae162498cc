import { errorAt, type Block } from '../../syntax/blocks.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { trimLine } from '../../syntax/lines.ts'
import type { Budget } from './budget.ts'
import type { MarkedLine } from './file-lines.ts'

export interface Macro {
  name: string
  parameters: string[]
  body: Block<MarkedLine>[]
}

/** A macro's body with these values in place of its parameters, as mod_macro fills them in. */
export function fillMacro(
  { name, parameters, body }: Macro,
  values: readonly string[],
  use: MarkedLine,
  budget: Budget,
): Block<MarkedLine>[] {
  if (values.length !== parameters.length) {
    const counts = `${parameters.length} arguments, not ${values.length}`
    throw errorAt(use, `The macro ${excerpt(name)} takes ${counts}.`)
  }
  if (parameters.length === 0) return body
  // Of two parameters that match at one place, the longer wins.
  const longestFirst = parameters.toSorted((a, b) => b.length - a.length)
  const pattern = new RegExp(longestFirst.map((one) => one.replace(/\W/g, '\\$&')).join('|'), 'g')
  const replace = (parameter: string) => {
    const value = values[parameters.indexOf(parameter)] ?? ''
    budget.spend(Math.max(0, value.length - 64), use)
    return parameter.startsWith('@') ? `"${value.replaceAll('"', '\\"')}"` : value
  }
  const fill = (blocks: Block<MarkedLine>[]): Block<MarkedLine>[] =>
    blocks.map(({ head, section }) => ({
      head: { ...head, text: trimLine(head.text.replace(pattern, replace)) },
      ...(section && { section: { ...section, body: fill(section.body) } }),
    }))
  return fill(body)
}
