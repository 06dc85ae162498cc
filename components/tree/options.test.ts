import { expect, it } from 'vitest'
import { optionState, withOption } from './options.ts'

it.each([
  ['+Indexes', 'on'],
  ['-indexes', 'off'],
  ['+FollowSymLinks', 'inherit'],
  ['FollowSymLinks', 'off'],
  ['All', 'on'],
])('reads Indexes in Options %s as %s', (words, state) => {
  expect(optionState(words.split(' '), 'Indexes')).toBe(state)
})

it.each([
  ['+ExecCGI', 'on', '+ExecCGI +Indexes'],
  ['+ExecCGI -Indexes', 'inherit', '+ExecCGI'],
  ['MultiViews', 'on', 'MultiViews Indexes'],
  ['None', 'on', 'Indexes'],
  ['Indexes', 'off', 'None'],
  ['All', 'off', 'Includes FollowSymLinks ExecCGI'],
])('keeps the other words of Options %s when Indexes turns %s', (words, state, edited) => {
  expect(withOption(words.split(' '), 'Indexes', state).join(' ')).toBe(edited)
})
