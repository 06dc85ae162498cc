import type { Exchange } from '../directives/exchange.ts'
import { setHeader } from '../directives/header-list.ts'
import type { FilePart } from './decision.ts'

type Range = Pick<FilePart, 'start' | 'end'>

const MOST_RANGES = 200

/** The ranges asked for. Null means that the header is to be ignored, and none that it can't be met. */
export function parseRanges(header: string, size: number): Range[] | null {
  const specs = /^bytes=(.+)$/i.exec(header)?.[1]?.split(',')
  if (!specs || specs.length > MOST_RANGES || size === 0) return null
  const ranges: Range[] = []
  for (const spec of specs) {
    const [, first, last] = /^\s*(\d*)-(\d*)\s*$/.exec(spec) ?? []
    if (first === undefined || last === undefined || (first === '' && !Number(last))) return null
    if (first !== '' && last !== '' && Number(first) > Number(last)) return null
    const start = first === '' ? Math.max(0, size - Number(last)) : Number(first)
    const end = first === '' || last === '' ? size - 1 : Math.min(size - 1, Number(last))
    if (start >= size) continue
    const previous = ranges.at(-1)
    if (previous && start <= previous.end + 1 && end + 1 >= previous.start) {
      Object.assign(previous, {
        start: Math.min(start, previous.start),
        end: Math.max(end, previous.end),
      })
    } else ranges.push({ start, end })
  }
  // Ranges that add up to more than the file would let a short request ask for a huge response.
  return ranges.reduce((sum, { start, end }) => sum + end - start + 1, 0) > size ? null : ranges
}

function randomBoundary({ visit: { environment } }: Exchange): string {
  const half = () =>
    Math.floor(environment.random() * 2 ** 32)
      .toString(16)
      .padStart(8, '0')
  return half() + half()
}

/** Turns a response for a whole file into a 206, and gives the parts of its body. */
export function applyRanges(exchange: Exchange, ranges: Range[], size: number): FilePart[] {
  const { headersOut, contentType } = exchange
  const describe = ({ start, end }: Range) => `bytes ${start}-${end}/${size}`
  const parts = ranges.map((range) => ({ ...range, before: '', after: '' }))
  const boundary = parts.length > 1 ? randomBoundary(exchange) : ''
  const type = contentType === null ? '' : `Content-type: ${contentType}\r\n`
  for (const part of parts) {
    if (parts.length === 1) setHeader(headersOut, 'Content-Range', describe(part))
    else {
      part.before = `\r\n--${boundary}\r\n${type}Content-range: ${describe(part)}\r\n\r\n`
      if (part === parts.at(-1)) part.after = `\r\n--${boundary}--\r\n`
      exchange.contentType = `multipart/byteranges; boundary=${boundary}`
    }
  }
  const length = parts.reduce(
    (sum, { start, end, before, after }) =>
      sum + end - start + 1 + Buffer.byteLength(before + after),
    0,
  )
  setHeader(headersOut, 'Content-Length', String(length))
  exchange.status = 206
  return parts
}
