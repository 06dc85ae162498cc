/** A line as Apache sees it: continuations joined, and no space at either end. */
export interface Line {
  text: string
  /** Where it starts, from 1. */
  line: number
  file: string | null
}

/** The lines that aren't blank. As in Apache, a final backslash continues even a comment. */
export function readLines(text: string, file: string | null = null): Line[] {
  // DOS editors end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text
  const physical = body.split(body.includes('\n') ? /\r?\n/ : '\r')
  const lines: Line[] = []
  let pending = ''
  let start = 1
  for (const [index, part] of physical.entries()) {
    if (part.endsWith('\\') && index < physical.length - 1) {
      pending += part.slice(0, -1)
      continue
    }
    const joined = trimLine(pending + part)
    if (joined) lines.push({ text: joined, line: start, file })
    pending = ''
    start = index + 2
  }
  return lines
}

/** Space as Apache knows it, which is ASCII only. */
export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13)
}

/** Also drops the no-break spaces and BOMs that pasting leaves in front of a line. */
export function trimLine(text: string): string {
  let end = text.length
  while (isSpace(text.charCodeAt(end - 1))) end--
  return text.slice(0, end).trimStart()
}
