import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, type Page } from '@playwright/test'
import type { Result } from 'axe-core'

const SOURCE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

/** The two schemes differ in their colours alone, and only these rules look at colours. */
const COLOUR_RULES = ['color-contrast', 'link-in-text-block']

/** Loading axe costs more than running it, so a document keeps the copy that it has. */
async function violationsOn(page: Page, runOnly?: string[]): Promise<Result[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(SOURCE)
  const options = JSON.stringify({ runOnly, resultTypes: ['violations'] })
  return page.evaluate(`axe.run(${options}).then(({ violations }) => violations)`)
}

/** Runs axe on the page as it stands, in light and in dark, and checks that it fits 390 px. */
export async function expectAccessible(page: Page): Promise<void> {
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0)
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' })
    const violations = await violationsOn(page, colorScheme === 'dark' ? COLOUR_RULES : undefined)
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
    expect.soft(found, `${page.url()} in ${colorScheme}`).toEqual([])
  }
  const size = page.viewportSize()
  await page.setViewportSize({ width: 390, height: 800 })
  const width = await page.evaluate(() => document.documentElement.scrollWidth)
  expect.soft(width, `The width of ${page.url()}`).toBeLessThanOrEqual(390)
  if (size) await page.setViewportSize(size)
}
