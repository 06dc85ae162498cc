import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { Page } from '@playwright/test'
import { testAuthority, testCertificate } from '../test/support/certificates.ts'
import { startPebble, withoutPebble } from '../test/support/pebble.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, press } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'

const rowOf = (page: Page, name: string) => page.getByRole('listitem', { name, exact: true })

async function newCertificate(page: Page, source: string) {
  await press(page, 'New certificate')
  const dialog = page.getByRole('dialog')
  await dialog.getByRole('radio', { name: source }).click()
  return dialog
}

test('issues, renews and deletes a local certificate, and hands out its root', async ({
  page,
  hostyard,
}) => {
  await page.goto('/certificates/')
  await expect(page.getByText('No certificates yet')).toBeVisible()
  await expectAccessible(page)

  const dialog = await newCertificate(page, 'Local')
  await fill(dialog, { Names: 'shop..test' })
  await press(dialog, 'Issue certificate')
  await expect(dialog.getByRole('alert')).toContainText('Must be a name')
  await press(dialog, 'Remove shop..test')
  await fill(dialog, { Names: 'shop.test' })
  await press(dialog, 'Issue certificate')
  const row = rowOf(page, 'shop.test')
  await expect(row).toContainText('Valid')

  const shown = async () =>
    JSON.parse(await hostyard.cli('certificate', 'show', 'shop.test', '--json'))
  const { fingerprint, certificateFile } = await shown()
  await press(row, 'Renew now')
  await expect.poll(async () => (await shown()).fingerprint).not.toBe(fingerprint)

  const download = page.waitForEvent('download')
  await press(page, 'Download root')
  const root = new X509Certificate(readFileSync(await (await download).path()))
  expect(new X509Certificate(readFileSync(certificateFile)).verify(root.publicKey)).toBe(true)

  await press(row, 'Delete')
  await press(page.getByRole('dialog'), 'Delete')
  await expect(page.getByText('No certificates yet')).toBeVisible()
})

test("refuses an upload with another's key, and keeps what was typed", async ({
  page,
  hostyard,
}) => {
  const root = await testAuthority('Root')
  const { certificate, key } = await testCertificate(['own.test'], root)
  await hostyard.loadSites({
    'lost.test': `SSLEngine on\nSSLCertificateFile ${hostyard.root}/lost.pem`,
  })
  await page.goto('/certificates/')
  await expect(rowOf(page, `${hostyard.root}/lost.pem`)).toContainText("doesn't exist")

  const dialog = await newCertificate(page, 'Upload')
  await fill(dialog, { Certificate: certificate, 'Private key': root.key })
  await press(dialog, 'Upload certificate')
  await expect(dialog.getByRole('alert')).toContainText("isn't the certificate's key")
  await expectAccessible(page)

  const chooser = page.waitForEvent('filechooser')
  await press(dialog, 'File: Private key')
  await (
    await chooser
  ).setFiles({ name: 'own.key', mimeType: 'text/plain', buffer: Buffer.from(key) })
  await expect(dialog.getByLabel('Private key', { exact: true })).toHaveValue(key)
  await press(dialog, 'Upload certificate')
  await expect(rowOf(page, 'own.test')).toContainText('Hostyard Root')
})

test('leads through choosing an authority, and says why an order fails', async ({
  page,
  hostyard,
}) => {
  test.skip(withoutPebble, 'Needs the pebble package.')
  const pebble = await startPebble(hostyard.port)
  try {
    await pebble.resolveAll(false)
    await page.goto('/certificates/')
    const dialog = await newCertificate(page, 'Automatic')
    await fill(dialog, {
      Authority: 'Another ACME directory',
      'Directory URL': pebble.choice.directoryUrl,
      'Root certificate': pebble.choice.caCertificate,
    })
    await expectAccessible(page)
    await dialog.getByLabel('I accept').check()
    await press(dialog, 'Use this authority')
    await fill(dialog, { Names: 'shop.test' })
    await press(dialog, 'Order certificate')

    const row = rowOf(page, 'shop.test')
    await expect(row.getByRole('alert')).toContainText('Add an A or AAAA record', {
      timeout: 30_000,
    })
    await expectAccessible(page)

    await pebble.resolveAll(true)
    await press(row, 'Renew now')
    await expect(row).toContainText('Pebble Intermediate CA', { timeout: 30_000 })
    await expect(row).toContainText('Valid')
  } finally {
    await pebble.stop()
  }
})
