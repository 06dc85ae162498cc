// Makes the README's pictures from the built product: `npm run screenshots`.
import { chromium } from '@playwright/test'
import { join } from 'node:path'
import { startProduct } from '../e2e/support/product.ts'
import config from '../playwright.config.ts'

const IMAGES = join(import.meta.dirname, '../docs/images')

const demo = (root: string) => `Listen 127.0.0.1:8080
Listen 127.0.0.2:8080
Listen 127.0.0.1:8081
ServerName box.example.com
<VirtualHost *:8080>
  ServerName shop.example.com
  ServerAlias *.shop.example.com
  DocumentRoot ${root}/shop
  RewriteEngine On
  RewriteRule ^/sale$ /index.html [R,L]
  RewriteRule ^/item/(\\d+)$ /index.html?id=$1 [L]
</VirtualHost>
<VirtualHost *:8080>
  ServerName blog.example.com
  DocumentRoot ${root}/blog
</VirtualHost>
<VirtualHost *:8080>
  ServerName help.shop.example.com
  DocumentRoot ${root}/help
</VirtualHost>
<VirtualHost *:8080>
  ServerName old.example.com
  Redirect permanent / http://blog.example.com:8080/
</VirtualHost>
<VirtualHost 127.0.0.1:8081>
  ServerName app.example.com
  ProxyPass / http://127.0.0.1:3000/
</VirtualHost>
`

const hostyard = await startProduct()
const browser = await chromium.launch(config.use?.launchOptions)
try {
  await hostyard.write(
    Object.fromEntries(['shop', 'blog', 'help'].map((name) => [`${name}/index.html`, name])),
  )
  await hostyard.load(demo(hostyard.root))
  const page = await browser.newPage({
    baseURL: hostyard.url,
    viewport: { width: 1440, height: 856 },
  })
  await page.request.post('/api/v1/setup', {
    headers: { Origin: hostyard.url },
    data: { token: hostyard.setupToken, name: 'admin', password: 'only for the pictures' },
  })
  // The sites' temporary folder is shown under a name that a reader would use.
  await page.route(/\/api\/v1\/(map|trace)/, async (route) => {
    const response = await route.fetch()
    await route.fulfill({
      response,
      body: (await response.text()).replaceAll(hostyard.root, '/srv'),
    })
  })
  for (const [name, path, url, shown] of [
    ['map', '/', 'http://blog.example.com:8080/', '200'],
    ['trace', '/preview/', 'http://help.shop.example.com:8080/item/42', 'stands earlier'],
  ] as const) {
    await page.goto(`${path}?url=${encodeURIComponent(url)}`)
    await page.getByRole('main').getByText(shown).first().waitFor()
    await page.screenshot({ path: join(IMAGES, `${name}.png`), animations: 'disabled' })
  }
} finally {
  await browser.close()
  await hostyard.stop()
}
