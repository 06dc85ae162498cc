import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, it } from 'vitest'
import { decodeText } from './decode.ts'

const text = '# Café – 5 €\nDocumentRoot /srv/münchen\n'

describe('decodeText', () => {
  it.each([
    ['utf8', false],
    ['utf8', true],
    ['utf16-le', true],
    ['utf16-le', false],
    ['utf16-be', true],
    ['utf16-be', false],
    ['utf32-le', true],
    ['windows-1252', false],
  ] as const)('reads %s (BOM: %s)', (encoding, addBOM) => {
    expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text)
  })

  it('keeps the UTF-8 lines of a file that also has a Windows-1252 line', () => {
    const mixed = Buffer.concat([Buffer.from(text), Buffer.from('# Zoë', 'latin1')])
    expect(decodeText(mixed)).toBe(`${text}# Zoë`)
  })

  it('says what a binary file looks like', () => {
    expect(() => decodeText(gzipSync(text))).toThrow('a gzip archive')
    const noise = Uint8Array.from({ length: 999 }, (_, index) => (index * 37) % 256)
    expect(() => decodeText(noise)).toThrow('a binary file')
  })
})
