import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../../test/support/short-text.ts'
import { readRedirect, writeRedirect } from './syntax.ts'

it.each([
  ['Redirect /a /b', { pattern: false, status: 302, from: '/a', to: '/b' }],
  ['redirectmatch Permanent ^/a /b', { pattern: true, status: 301, from: '^/a', to: '/b' }],
  ['RedirectPermanent /a /b', { pattern: false, status: 301, from: '/a', to: '/b' }],
  ['Redirect gone /a', { pattern: false, status: 410, from: '/a', to: '' }],
  ['Redirect 301 /b', { pattern: false, status: 301, from: null, to: '/b' }],
])('reads %s', (text, redirect) => {
  expect(readRedirect(treeOf(text)[0])).toMatchObject(redirect)
})

it.each([
  ['# Why | Redirect permanent /a /b', { to: '/c' }, '# Why | Redirect permanent /a /c'],
  ['RedirectPermanent /a /b', { pattern: true }, 'RedirectMatch 301 /a /b'],
  ['Redirect /a /b', { status: 410 }, 'Redirect 410 /a'],
])('edits %s', (text, change, edited) => {
  expect(textOf([writeRedirect(treeOf(text)[0], change)])).toBe(edited)
})
