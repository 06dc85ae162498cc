import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, it, onTestFinished } from 'vitest'
import { ask, edited, folderWith, surroundings } from '../../../test/support/analysis.ts'
import { tableOf, vhost } from '../../../test/support/analysis.ts'
import { findPhpFpm, presentPhpFpm } from '../php-fpm.ts'
import { allFindings } from './index.ts'

const SOCKET = '/run/php/php8.2-fpm.sock'
const POOL = { 'etc/php/8.2/fpm/pool.d/www.conf': `[www]\n;listen = 1\nlisten = ${SOCKET}\n` }

/** A machine whose /etc and /run lie in a folder. */
function machine(system: Record<string, string>) {
  const folder = folderWith(system)
  const { files, ...rest } = surroundings()
  const moved = (path: string) => (/^\/(etc|run|usr)\b/.test(path) ? folder + path : path)
  const entries = Object.entries(files).map(([name, call]) => [
    name,
    (path: string, ...more) => call(moved(path), ...more),
  ])
  return { ...rest, folder, files: Object.fromEntries(entries) }
}

async function site(main: string, own: string) {
  const root = folderWith({ 'index.php': '<?php', 'a.phps': '<?php', 'photo.php.jpg': '' })
  const lines = [`DocumentRoot ${root}`, own.replaceAll('@', root)]
  return { root, table: await tableOf('Listen 80', main, vhost('*:80', 'a.test', ...lines)) }
}

const grave = async (table, around) =>
  (await allFindings(table, around)).filter(({ severity }) => severity !== 'info')

const DEBIAN = `LoadModule php_module libphp.so
  <FilesMatch ".+\\.ph(?:ar|p|tml)$">\nSetHandler application/x-httpd-php\n</FilesMatch>
  <FilesMatch ".+\\.phps$">\nSetHandler application/x-httpd-php-source\nRequire all denied\n</FilesMatch>`

it.each([
  [DEBIAN, 'php_admin_value memory_limit 1G'],
  ['AddType application/x-httpd-php .php\nAddType application/x-httpd-php-source .phps', ''],
  ['', '<Directory @>\nAddHandler php5-script php\nphp_flag display_errors off\n</Directory>'],
  ['', '<Files *.php>\nForceType application/x-httpd-php\n</Files>'],
  ['', 'php_value upload_max_filesize 8M'],
  ['', 'DirectoryIndex index.php'],
])('any finding of %j %j changes it all to PHP-FPM', async (main, own) => {
  const { root, table } = await site(main, own)
  const around = machine(POOL)
  expect((await ask(table, { host: 'a.test', target: '/index.php' })).status).toBe(503)
  const findings = await grave(table, around)
  expect(findings.length).toBeGreaterThan(0)
  for (const { fix } of findings) {
    expect(fix.label).toBe(`Run PHP with PHP-FPM at ${SOCKET}, which you have yet to start`)
    const { after } = edited(table, fix.edits)
    const answer = (target: string) => ask(after, { host: 'a.test', target })
    expect((await answer('/')).upstream).toBe(`unix:${SOCKET}|fcgi://localhost${root}/index.php`)
    expect((await answer('/a.phps')).status).toBe(403)
    expect((await answer('/photo.php.jpg')).status).toBe(200)
    expect(await grave(after, around)).toEqual([])
  }
})

it("reports a vhost's php_value as without effect under the main server's PHP-FPM", async () => {
  const main = '<Files *.php>\nSetHandler proxy:fcgi://127.0.0.1:9000\n</Files>'
  const { table } = await site(main, 'php_value memory_limit 1G')
  const findings = await allFindings(table, machine({}))
  expect(findings.filter(({ code }) => code === 'unsupported-directive')).toMatchObject([
    { severity: 'info', message: expect.stringContaining('php_value memory_limit has no effect') },
  ])
})

it('warns of PHP that nothing runs, and says when there is no PHP-FPM to offer', async () => {
  const [finding, ...others] = await grave((await site('', '')).table, machine({}))
  expect(others).toEqual([])
  expect(finding.code).toBe('php-not-run')
  expect(finding.message).toMatch(/it answers 503.*No PHP-FPM was found/)
  expect(finding.fix).toBeUndefined()
})

it('finds sockets that exist before those that are only configured', async () => {
  const { folder, files } = machine({
    ...POOL,
    'run/php/stale.sock': '',
    'etc/php-fpm.d/a.conf': 'listen = 9000 ; TCP\nlisten = /run/$pool.sock\nlisten.owner = x',
  })
  for (const name of ['php7.4-fpm', 'php-fpm', 'php8.3-fpm']) {
    const server = createServer().listen(`${folder}/run/php/${name}.sock`)
    onTestFinished(() => void server.close())
    await once(server, 'listening')
  }
  expect(findPhpFpm(files)).toEqual([
    ...['php-fpm', 'php8.3-fpm', 'php7.4-fpm'].map((name) => `/run/php/${name}.sock`),
    SOCKET,
    '127.0.0.1:9000',
  ])
  expect(presentPhpFpm(files)).toEqual(findPhpFpm(files).filter((one) => one !== SOCKET))
})
