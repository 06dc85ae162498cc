import { isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { ConfigError } from './config-error.ts'

const SIGNATURES: [magic: string, kind: string][] = [
  ['\x1f\x8b', 'a gzip archive'],
  ['PK\x03\x04', 'a zip archive or an office document'],
  ['\xfd7zXZ', 'an xz archive'],
  ['\x7fELF', 'a program or a compiled module'],
  ['\x89PNG', 'a PNG image'],
  ['\xff\xd8\xff', 'a JPEG image'],
  ['%PDF-', 'a PDF document'],
  ['{\\rtf', 'a rich-text document'],
  ['SQLite format 3', 'an SQLite database'],
]

/** Reads UTF-8, UTF-16 or UTF-32, with or without a BOM, and anything else as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const head = buffer.toString('latin1', 0, 512)
  const signature = SIGNATURES.find(([magic]) => head.startsWith(magic))
  if (signature) throw binaryError(`a binary file (${signature[1]})`)
  const encoding = wideEncoding(head)
  const text = encoding ? iconv.decode(buffer, encoding) : decodeNarrow(buffer)
  if (!looksBinary(text)) return text
  const nul = text.indexOf('\0')
  if (nul < 0) throw binaryError('a binary file (it is full of control characters)')
  const line = text.slice(0, nul).split('\n').length
  throw binaryError(`a binary file (line ${line} holds a NUL byte)`)
}

/** Whether decoded text holds a NUL, or more control characters than a stray few. */
export function looksBinary(text: string): boolean {
  const start = text.slice(0, 4096)
  const controls = start.match(/[^\P{Cc}\t\n\v\f\r]/gu)?.length ?? 0
  return text.includes('\0') || controls > 2 + start.length / 50
}

function binaryError(kind: string): ConfigError {
  return new ConfigError(`This looks like ${kind}, not an Apache config.`)
}

function wideEncoding(head: string): 'utf32-le' | 'utf32-be' | 'utf16-le' | 'utf16-be' | null {
  if (head.startsWith('\xff\xfe\0\0')) return 'utf32-le'
  if (head.startsWith('\0\0\xfe\xff')) return 'utf32-be'
  if (head.startsWith('\xff\xfe')) return 'utf16-le'
  if (head.startsWith('\xfe\xff')) return 'utf16-be'
  // A config is mostly ASCII, so in UTF-16 most of every other byte is zero.
  const zeros = (parity: number) =>
    [...head].filter((byte, index) => byte === '\0' && index % 2 === parity).length
  if (zeros(1) > head.length / 4) return 'utf16-le'
  return zeros(0) > head.length / 4 ? 'utf16-be' : null
}

/** Line by line, since a UTF-8 file that an old editor has touched holds both encodings. */
function decodeNarrow(buffer: Buffer): string {
  const decodeLine = (line: string) => {
    if (!/[\x80-\xff]/.test(line)) return line
    const bytes = Buffer.from(line, 'latin1')
    return isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, 'windows-1252')
  }
  if (isUtf8(buffer)) return buffer.toString().replace(/^\ufeff/, '')
  return buffer
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[^\r\n]+/g, decodeLine)
}

/** Whether `decodeText` has to guess that some of these bytes are Windows-1252. */
export function needsCodePage(bytes: Uint8Array): boolean {
  return !isUtf8(bytes) && wideEncoding(String.fromCharCode(...bytes.subarray(0, 512))) === null
}
