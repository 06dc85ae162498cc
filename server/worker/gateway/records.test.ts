import { expect, it } from 'vitest'
import { RecordReader, requestHead } from './records.ts'

const bytes = (hex: string) => Buffer.from(hex.replace(/\s/g, ''), 'hex')

it('writes a length under 128 in one byte, and any other in four', () => {
  const head = requestHead(new Map([['A', 'x'.repeat(128)]]))
  expect(head).toEqual(
    bytes(`01010001 00080000 0001000000000000
      01040001 00860000 01 80000080 41 ${'78'.repeat(128)}
      01040001 00000000`),
  )
})

it('finds records however they are cut, past padding and management records', () => {
  const stream = bytes('01060001 00020300 6869 000000  010a0000 00010000 ff  01070001 00010000 21')
  for (let cut = 0; cut <= stream.length; cut++) {
    const reader = new RecordReader()
    expect(
      [stream.subarray(0, cut), stream.subarray(cut)].flatMap((part) => reader.read(part)),
    ).toEqual([
      { type: 6, content: Buffer.from('hi') },
      { type: 7, content: Buffer.from('!') },
    ])
  }
})
