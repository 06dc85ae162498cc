import { chromium, type Page } from '@playwright/test'
import { testAuthority, testCertificate } from '../test/support/certificates.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { expectAccessible } from './support/axe.ts'
import { fill, openSite, press, save } from './support/editor.ts'
import { expect, test } from './support/fixtures.ts'
import { applyReview } from './support/review.ts'

const switchOf = (page: Page) => page.getByRole('switch', { name: 'HTTPS' })

/** What a visitor's browser gets. It finds every .test name on loopback, and no other name. */
async function visit(url: string) {
  const { executablePath, args = [] } = test.info().project.use.launchOptions ?? {}
  const rules = '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND'
  const browser = await chromium.launch({
    executablePath,
    args: [...args, '--no-proxy-server', rules],
  })
  try {
    const page = await browser.newPage({ ignoreHTTPSErrors: true })
    const response = await page.goto(url)
    return {
      url: page.url(),
      text: await response?.text(),
      issuer: (await response?.securityDetails())?.issuer,
      hsts: await response?.headerValue('strict-transport-security'),
      protocol: await page.evaluate(
        `performance.getEntriesByType('navigation')[0].nextHopProtocol`,
      ),
    }
  } finally {
    await browser.close()
  }
}

test('one switch gives a site its listener, certificate, redirect and HTTP/2', async ({
  page,
  hostyard,
}) => {
  const port = await unusedPort()
  await hostyard.write({ 'index.html': 'front' })
  await hostyard.loadSites({ 'shop.test': `DocumentRoot ${hostyard.root}` })
  await openSite(page, 'shop.test')
  await switchOf(page).click()
  await expect(page.getByLabel('Certificate', { exact: true })).toHaveValue(/shop\.test\/fullchain/)
  await fill(page, { 'HTTPS port': String(hostyard.port) })
  await expect(page.getByText('The site serves plain HTTP on this port.')).toBeVisible()
  await fill(page, { 'HTTPS port': String(port) })
  await expect(page.getByLabel(`Nothing listens on 127.0.0.1:${port}.`)).toBeChecked()
  await page.getByLabel('Tell browsers to refuse plain HTTP').check()
  await expect(page.getByText('Made when you apply')).toBeVisible()
  expect(await (await page.request.get('/api/v1/certificates')).json()).toEqual({ items: [] })
  await expectAccessible(page)
  await save(page)

  expect(await visit(`http://shop.test:${hostyard.port}/?a=b`)).toEqual({
    url: `https://shop.test:${port}/?a=b`,
    text: 'front',
    issuer: expect.stringContaining('Hostyard'),
    hsts: 'max-age=31536000',
    protocol: 'h2',
  })
  await page.goto(`/preview/?url=https://other.test:${port}/`)
  await expect(page.getByText(/It doesn't cover other\.test/)).toBeVisible()

  await openSite(page, 'shop.test')
  await switchOf(page).click()
  await save(page)
  expect((await hostyard.request({ host: 'shop.test' })).body).toBe('front')
})

test('an imported pair of vhosts merges into one site', async ({ page, hostyard }) => {
  const port = await unusedPort()
  const pair = await testCertificate(['shop.test'], await testAuthority('Imported'))
  await hostyard.write({ 'www/index.html': 'front', crt: pair.certificate, key: pair.key })
  await hostyard.load(`Listen 127.0.0.1:${hostyard.port}\nListen 127.0.0.1:${port}
    <VirtualHost *:${hostyard.port}>\nServerName shop.test
      Redirect permanent / https://shop.test:${port}/\n</VirtualHost>
    <VirtualHost *:${port}>\nServerName shop.test\nDocumentRoot ${hostyard.root}/www\nSSLEngine on
      SSLCertificateFile ${hostyard.root}/crt\nSSLCertificateKeyFile ${hostyard.root}/key\n</VirtualHost>`)
  await openSite(page, 'shop.test')
  await press(page, 'Merge into one site')
  await applyReview(page)
  await expect(switchOf(page)).toBeChecked()
  await expect(page.getByLabel('Redirect HTTP to HTTPS')).toBeChecked()
  await expect(page.getByRole('button', { name: 'Merge into one site' })).toBeHidden()
  expect(await visit(`http://shop.test:${hostyard.port}/`)).toMatchObject({
    text: 'front',
    issuer: 'Imported',
    protocol: 'http/1.1',
  })
})
