import { ConfigError, excerpt } from './config-error.ts'
import type { Line } from './lines.ts'

export const MAX_NESTING = 64

/** A line whose arguments aren't split yet, since variables and macros act on the raw text. */
export type Block<L extends Line = Line> = {
  head: L
  /** Set for a section. */
  section?: { body: Block<L>[] }
}

/** Pairs each section's opening line with its closing line. */
export function nestLines<L extends Line>(lines: readonly L[]): Block<L>[] {
  const open: { head: L; siblings: Block<L>[] }[] = []
  let blocks: Block<L>[] = []
  for (const line of lines) {
    if (line.text.startsWith('</')) {
      const parent = open.pop()
      if (!parent) throw errorAt(line, `${excerpt(line.text)} closes a section that isn't open.`)
      checkClosing(parent.head, line)
      parent.siblings.push({ head: parent.head, section: { body: blocks } })
      blocks = parent.siblings
    } else if (line.text.startsWith('<')) {
      if (!line.text.includes('>')) throw errorAt(line, `${excerpt(line.text)} has no closing ">".`)
      if (open.length === MAX_NESTING) {
        throw errorAt(line, `Sections are nested more than ${MAX_NESTING} deep.`)
      }
      open.push({ head: line, siblings: blocks })
      blocks = []
    } else blocks.push({ head: line })
  }
  const unclosed = open.pop()?.head
  if (!unclosed) return blocks
  const name = excerpt(tagName(unclosed))
  throw errorAt(unclosed, `<${name}> was not closed. Add </${name}>.`)
}

export function errorAt({ line, file }: Omit<Line, 'text'>, reason: string): ConfigError {
  return new ConfigError(reason, line, file)
}

function tagName({ text }: Line): string {
  return /^<\/?([^\s>]*)/.exec(text)?.[1] ?? ''
}

function checkClosing(head: Line, end: Line): void {
  const name = tagName(head)
  if (tagName(end).toLowerCase() !== name.toLowerCase()) {
    const expected = `</${excerpt(name)}> for the section opened on line ${head.line}`
    throw errorAt(end, `Expected ${expected}, but found ${excerpt(end.text)}.`)
  }
  if (!end.text.includes('>')) throw errorAt(end, `${excerpt(end.text)} has no closing ">".`)
}
