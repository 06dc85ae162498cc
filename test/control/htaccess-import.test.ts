import { expect, it } from 'vitest'
import { twoSites } from './two-sites.ts'

const sites = twoSites()

const WORDPRESS = `# BEGIN WordPress
<IfModule mod_rewrite.c>
RewriteEngine On
RewriteBase /
RewriteCond %{REQUEST_FILENAME} !-f
RewriteRule . /index.php [L]
</IfModule>`
const REDIRECTS = 'Options -Indexes\nRedirect 301 /old /new\n'

it.each([
  WORDPRESS,
  REDIRECTS,
  '\uFEFFOrder deny,allow\r\nDeny from all\r\n',
  'AuthType Basic\nAuthName Staff\nAuthUserFile /etc/staff\nRequire valid-user',
  '<FilesMatch "\\.sql$">\nRequire all denied\n</FilesMatch>',
  'php_value upload_max_filesize 64M',
  '<IfModule mod_php5.c>\nphp_flag engine off\n</IfModule>',
  'RewriteLog /tmp/rewrite.log\nServerTokens Prod\nRewriteRule ^a$ b',
])('refuses to replace the sites with %j, by either route', async (text) => {
  const before = await sites.revision()
  const answers = [
    await sites.call('PUT', '/config/apache', text),
    await sites.call('PUT', '/config/apache?dialect=1.3&updatePins', text),
    await sites.call('POST', '/import?dryRun', { config: { text }, replace: true }),
  ]
  for (const { status, body } of answers) {
    expect([status, body.detail]).toEqual([422, expect.stringMatching(/looks like a \.htaccess/)])
  }
  expect(await sites.revision()).toBe(before)
})

it.each([
  'Deny from all',
  WORDPRESS,
  '\uFEFFOrder deny,allow\r\nDeny from all\r\n',
  'AuthType Basic\nAuthName Staff\nAuthUserFile /etc/staff\nRequire valid-user',
  '<Limit POST>\nRequire all denied\n</Limit>',
  '<IfModule mod_authz_core.c>\nRequire all denied\n</IfModule>',
])('refuses to add %j', async (text) => {
  const { status, body } = await sites.call('POST', '/import', { config: { text } })
  expect([status, body.detail]).toEqual([422, expect.stringMatching(/\.htaccess.*main server/)])
})

it('reports a misplaced guard as failing closed, when forced', async () => {
  const config = { text: 'Deny from all' }
  const { main } = (await sites.call('POST', '/import?dryRun&force', { config })).body.report
  expect([main.noEffect, main.failsClosed]).toMatchObject([[], [{ directive: 'Deny' }]])
})

it.each([
  'ServerTokens Prod\nServerSignature Off\nTraceEnable Off',
  'Header set X-Frame-Options DENY\nErrorDocument 404 /404.html',
  '<FilesMatch "^\\.ht">\nRequire all denied\n</FilesMatch>',
  'Alias /doc /srv/doc\n<Directory /srv/doc>\nRequire local\n</Directory>',
  'RewriteEngine On\nRewriteRule ^/a$ /b [R]',
  'php_value upload_max_filesize 64M',
])('adds the fragment %j', async (text) => {
  expect((await sites.call('POST', '/import?dryRun', { config: { text } })).status).toBe(200)
})

it('names the mistake before any pin, and goes on when forced', async () => {
  await sites.call('POST', '/pins', { request: sites.request('shop.test') })
  const args = ['import', sites.hostyard.file('www/.htaccess', REDIRECTS), '--replace']
  const refused = await sites.hostyard.cli(args)
  expect([refused.status, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/remove every site.*AllowOverride.*Nothing was changed.*--force/),
  ])
  expect((await sites.hostyard.cli([...args, '--force'])).status).toBe(0)
  expect((await sites.call('GET', '/vhosts')).body.total).toBe(0)
  // Its export is a config, though it holds nothing else.
  expect((await sites.call('PUT', '/config/apache', await sites.hostyard.export())).status).toBe(
    200,
  )
})

it('takes the same rules as an addition, or as part of a server', async () => {
  const tried = (text: string, replace: boolean) =>
    sites.call('POST', '/import?dryRun', { config: { text }, replace })
  const answers = [
    await tried(REDIRECTS, false),
    await tried(`Listen 127.0.0.1:${sites.port}\n${REDIRECTS}`, true),
    await tried(`DocumentRoot /srv\n${REDIRECTS}`, true),
    await tried(`<VirtualHost *:${sites.port}>\n${REDIRECTS}</VirtualHost>`, true),
  ]
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200])
})
