import { describe, expect, it } from 'vitest'
import { ask, folderWith, tableOf, vhost } from './support/analysis.ts'
import { phpHandler } from './support/php-fpm.ts'

const FPM = 'unix:/run/none.sock|fcgi://localhost'
const FILES = ['a.php', 'A.PHP', 'a.phtml', 'a.txt', 'up/photo.jpg', 'up/b.php', 'a.txt?.php']

async function answer(config: string, target: string, htaccess = '') {
  const root = folderWith({
    ...Object.fromEntries(FILES.map((name) => [name, '<?php'])),
    'no-code.php': 'only text',
    '.htaccess': htaccess,
  })
  const overrides = `<Directory ${root}>\nAllowOverride All\n</Directory>`
  const site = vhost('*:80', 'a.test', `DocumentRoot ${root}`, overrides, config)
  const table = await tableOf('Listen 80', site.replaceAll('@', root))
  const { status, file, upstream } = await ask(table, { host: 'a.test', target })
  return status ?? `${file} by ${upstream}`.replaceAll(root, '@')
}

describe.each([
  ['a handler for files', phpHandler(FPM)],
  ['a handler for URLs', `<LocationMatch \\.php>\nSetHandler "proxy:${FPM}"\n</LocationMatch>`],
  ['ProxyPassMatch', `ProxyPassMatch ^/(.*\\.php.*)$ "${FPM}@/$1"`],
  ['[P]', `RewriteEngine On\nRewriteRule ^/(.*\\.php.*)$ "${FPM}@/$1" [P]`],
])('with %s', (_, config) => {
  it('the preview names the script and its server', async () => {
    expect(await answer(config, '/a.php')).toBe(`@/a.php by ${FPM}@/a.php`)
    expect(await answer(config, '/a.php/x')).toMatch(/^@\/a.php by /)
  })

  it.each([
    ['/none.php', 404],
    ['/none/a.php', 404],
    ['/up/photo.jpg/x.php', 404],
    ['/up/photo.jpg/x.php/y', 404],
    ['/a.txt%3f.php', 403],
    ['/a.php%0a.php', 403],
    ['/A.PHP', 403],
    ['/a.phtml', 403],
    ['/a.txt', 200],
  ])('%s is not passed on, and gets %i', async (target, status) => {
    expect(await answer(config, target)).toBe(status)
  })
})

it.each([
  ['', ''],
  ['DirectoryIndex index.php', ''],
  ['FallbackResource /index.php', ''],
  ['<FilesMatch \\.php5$>\nSetHandler application/x-httpd-php\n</FilesMatch>', ''],
  ['', 'RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . /index.php [L]'],
  ['', '<IfModule mod_php7.c>\nphp_flag display_errors off\n</IfModule>'],
])('sends no PHP source beside %j %j', async (config, htaccess) => {
  expect(await answer(config, '/up/b.php', htaccess)).toBe(503)
  expect(await answer(config, '/a.txt', htaccess)).toBe(200)
})

it('sends a .php file that holds no code, or that the config gives a type', async () => {
  expect(await answer('', '/no-code.php')).toBe(200)
  expect(await answer('AddType text/plain .php', '/a.php')).toBe(200)
})

it.each(['SetHandler None', 'php_admin_flag engine off'])(
  'neither runs nor sends a script under %s',
  async (rule) => {
    const config = `${phpHandler(FPM)}\n<Location /up>\n${rule}\n</Location>`
    expect(await answer(config, '/up/b.php')).toBe(403)
    expect(await answer(config, '/a.php', 'php_value memory_limit 1G')).toContain(FPM)
  },
)

it('passes on a script that it cannot see only when told to', async () => {
  const config = `ProxyPass /app/ ${FPM}/app/\nSetEnv hostyard-remote-scripts 1`
  expect(await answer(config, '/app/x.php')).toBe(`null by ${FPM}/app/x.php`)
})

it("never lets a forward proxy's client name a FastCGI server", async () => {
  const config = `ProxyRequests On\n<Proxy *>\nRequire all granted\n</Proxy>
    SetEnv hostyard-remote-scripts 1`
  expect([400, 403]).toContain(await answer(config, 'fcgi://127.0.0.1:9/a.php'))
})
