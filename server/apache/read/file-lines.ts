import { ConfigError } from '../../syntax/config-error.ts'
import { decodeText, looksBinary } from '../../syntax/decode.ts'
import { readLines, type Line } from '../../syntax/lines.ts'
import * as markers from '../markers.ts'
import { seal } from '../write/http-side.ts'
import { checkSize } from './budget.ts'
import { refuseForeign } from './foreign.ts'

export interface MarkedLine extends Line {
  off?: boolean
}

/** The lines of one file, less those that an export added for Apache alone. */
export function fileLines(content: string | Uint8Array, file: string | null) {
  const all = readLines(decode(content, file), file)
  const isExport = all[0]?.text === markers.HEADER
  const headerLength = isExport ? (all[1]?.text.startsWith(markers.MODULES) ? 2 : 1) : 0
  const lines: MarkedLine[] = []
  for (let index = headerLength; index < all.length; index++) {
    const line = all[index]
    if (!line || line.text === '...' || line.text === '…') continue
    if (line.text === markers.DEFINE_DOLLAR) continue
    if (line.text.startsWith(markers.BEGIN)) index += generatedLength(all, index) - 1
    else if (line.text !== markers.END) lines.push(uncover(line))
  }
  refuseForeign(isExport ? [] : lines)
  return { lines, isExport }
}

function decode(content: string | Uint8Array, file: string | null): string {
  checkSize(typeof content === 'string' ? Buffer.byteLength(content) : content.length, file)
  try {
    if (typeof content !== 'string') return decodeText(content)
    // It was read in the wrong encoding, or it is no text at all.
    return looksBinary(content) ? decodeText(Buffer.from(content)) : content
  } catch (error) {
    throw error instanceof ConfigError ? new ConfigError(error.reason, null, file) : error
  }
}

function uncover(line: Line): MarkedLine {
  let { text } = line
  while (text.startsWith(markers.OFF)) text = text.slice(markers.OFF.length).trimStart()
  const off = text !== line.text
  if (text.startsWith(markers.ONLY)) text = text.slice(markers.ONLY.length).trimStart()
  return text === line.text ? line : { ...line, text, ...(off && { off }) }
}

/** How many lines to skip from a begin marker. A block that someone edited keeps its content. */
function generatedLength(lines: readonly Line[], start: number): number {
  const textAt = (offset: number) => lines[start + offset]?.text ?? ''
  if (textAt(0).startsWith(markers.HTTP_SIDE_BEGIN)) {
    let end = 1
    while (textAt(end) !== '' && textAt(end) !== markers.END) end++
    const inside = lines.slice(start + 1, start + end).map(({ text }) => text)
    return seal(inside) === textAt(0) ? end : 1
  }
  if (textAt(0) === markers.ADDRESS_ALIAS_BEGIN) {
    return textAt(1).startsWith('ServerAlias ') && textAt(2) === markers.END ? 3 : 1
  }
  const block = markers.BLOCKS.find((known) =>
    known.every((text, offset) => text.trim() === textAt(offset)),
  )
  return block?.length ?? 1
}
