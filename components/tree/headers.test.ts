import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { writeHeader } from './headers.ts'

it.each([
  ['Header always set A b env=x', { values: ['c'] }, 'Header always set A c env=x'],
  ['Header onsuccess set A b early', { action: 'unset' }, 'Header unset A early'],
  ['Header always edit* A b c', { side: 'request' }, 'RequestHeader edit* A b c'],
  ['Header unset A env=x', { action: 'set' }, 'Header set A "" env=x'],
])('edits %s and keeps its condition', (text, change, edited) => {
  expect(textOf([writeHeader(treeOf(text)[0], change)])).toBe(edited)
})
