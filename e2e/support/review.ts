import { expect, type Page } from '@playwright/test'

/** Applies the write in the open review dialog, and waits until it is live. */
export async function applyReview(page: Page, button: string | RegExp = 'Apply'): Promise<void> {
  const dialog = page.getByRole('dialog')
  await dialog.getByRole('button', { name: button, exact: true }).click()
  await expect(dialog).toBeHidden()
  await expect(page.getByText(/^Revision \d+ is live$/).first()).toBeVisible()
}
