import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { DIRECTIVES_PAGE, directivesPage } from '../scripts/directives-page.ts'

it('has a docs page that matches the definitions (run `npm run docs` if not)', () => {
  expect(readFileSync(DIRECTIVES_PAGE, 'utf8')).toBe(directivesPage())
})
