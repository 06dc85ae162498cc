import { expect, type Locator, type Page } from '@playwright/test'
import { applyReview } from './review.ts'

/** Fills fields by their exact labels, and leaves each, as a person moving on would. */
export async function fill(within: Page | Locator, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    const field = within.getByLabel(label, { exact: true })
    if (await field.evaluate(({ tagName }) => tagName === 'SELECT')) {
      await field.selectOption({ label: value })
    } else {
      await field.fill(value)
      await field.blur()
    }
  }
}

export function press(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole('button', { name, exact: true }).click()
}

export async function openSection(page: Page, title: string): Promise<Locator> {
  const section = page.getByRole('group', { name: title, exact: true })
  if ((await section.getAttribute('open')) === null) await section.locator('> summary').click()
  return section
}

export async function openSite(page: Page, name: string): Promise<void> {
  await page.goto('/sites/')
  await page.getByRole('link', { name, exact: true }).first().click()
  await expect(page.getByRole('heading', { name, exact: true })).toBeVisible()
}

export async function save(page: Page): Promise<void> {
  await press(page, 'Review changes')
  await applyReview(page)
  await expect(page).not.toHaveURL(/\/sites\/new\//)
}
