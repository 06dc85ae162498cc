import { afterAll, beforeAll, describe } from 'vitest'
import { phpHandler, startPhpFpm, withoutPhpFpm, type PhpFpm } from '../support/php-fpm.ts'
import { differential, targets, withHeaders, type Scenario } from './differential.ts'

/** Prints every variable, but for those that name the server, the moment or the client's port. */
const SHOW = `<?php
ksort($_SERVER);
foreach ($_SERVER as $name => $value) {
  if (!preg_match('/^(PATH|SERVER_SOFTWARE|REMOTE_PORT|REQUEST_TIME.*)$/', $name)) echo "$name=$value\\n";
}
echo md5(file_get_contents('php://input'));`

const ANSWER = `<?php
foreach ($_GET['h'] ?? [] as $line) header($line, false);
echo str_repeat('body ', $_GET['n'] ?? 1);`

const FILES = {
  ...Object.fromEntries(
    ['a.php', 'a b.php', 'é.php', 'a.inc', 'app/index.php', 'app/x.php', '../other/o.php'].map(
      (name) => [`www/${name}`, SHOW],
    ),
  ),
  'www/answer.php': ANSWER,
  passwords: 'ada:{SHA}W6ph5Mm5Pz8GgiULbPgzG37mj9g=\n',
}

const ADA = { Authorization: `Basic ${btoa('ada:password')}` }
const SIGN_IN = 'AuthType Basic\nAuthName x\nAuthUserFile @ROOT@/passwords\nRequire valid-user'
const DATE = 'Mon, 03 Feb 2020 04:05:06 GMT'

const answer = (...headers: string[]) =>
  `/answer.php?${headers.map((line) => `h[]=${encodeURIComponent(line)}`).join('&')}`

describe.skipIf(withoutPhpFpm)('with PHP-FPM', () => {
  let fpm: PhpFpm
  beforeAll(async () => {
    fpm = await startPhpFpm()
  })
  afterAll(() => fpm.stop())

  const php = (make: () => Scenario) => () => {
    const scenario = make()
    const files = { ...FILES, ...scenario.files }
    return { ...scenario, files, modules: ['mod_proxy', 'mod_proxy_fcgi'] }
  }
  const PATHS = targets`/a.php /a.php? /a.php?q=%20+x /a.php/ /a.php/x/y%20z/?q /a.php//x//y
    /a.php/dir/a.html /a.php/%25 /a%20b.php/x /%c3%a9.php/%c3%a9 /dir/../a.php /app/ /app/?q /app
    /a.html http://site.test/a.php?q`

  differential('PHP scripts', {
    'get their variables over a Unix socket': php(() => ({
      vhost: `${phpHandler(fpm.unix)}\nDirectoryIndex index.php index.html`,
      requests: [...PATHS, 'HEAD /a.php', 'OPTIONS /a.php', 'DELETE /a.php/1', 'POST /a.php'],
    })),
    'get their variables over TCP, through an alias and by AddHandler': php(() => ({
      vhost: `AddHandler proxy:${fpm.tcp} .php .inc\nDirectoryIndex index.php
        Alias /o @ROOT@/other\nServerAdmin a@site.test\nSetEnv my-name value`,
      requests: [...PATHS, ...targets`/a.inc /a.inc/x /o/o.php/x /a.php/o/a.html`],
    })),
    'are reached by ProxyPassMatch, ProxyPass and [P]': php(() => ({
      vhost: `ProxyPass /pass/ ${fpm.tcp}@ROOT@/www/
        ProxyPassMatch ^/app/.*\\.php(/.*)?$ "${fpm.unix}@ROOT@/www/"
        ProxyPassMatch ^/(.*\\.php(/.*)?)$ ${fpm.tcp}@ROOT@/www/$1
        DirectoryIndex index.php
        RewriteEngine On
        RewriteRule ^/p/(.*) ${fpm.tcp}@ROOT@/www/$1 [P]`,
      requests: targets`/a.php /a.php/x/y?q /a%20b.php /app/ /app/x.php/y /pass/a.php/x /p/a.php/x?q`,
    })),
    'learn of rewrites, fallbacks and error documents': php(() => ({
      vhost: `${phpHandler(fpm.unix)}
        RewriteEngine On
        RewriteRule ^/old(.*) /a.php$1?from=old [QSA,E=SEEN:1]
        Redirect gone /gone
        ErrorDocument 410 /a.php?error
        <Directory @ROOT@/www/app>\nAllowOverride All\n</Directory>
        <Directory @ROOT@/www/dir>\nFallbackResource /a.php\n</Directory>
        <Files x.php>\nCGIVar REQUEST_URI current-uri\n</Files>`,
      files: {
        'www/app/.htaccess': `RewriteEngine On
          RewriteRule ^info/(.*) index.php/$1 [L]
          RewriteRule ^current x.php [L]
          RewriteCond %{REQUEST_FILENAME} !-f
          RewriteRule .* index.php [L,E=HTTP_AUTHORIZATION:%{HTTP:Authorization}]`,
      },
      requests: [
        ...targets`/old /old/x?q /gone?q /app/hello-world/?p=1 /app/info/a/b /app/current /dir/none/x?q`,
        { target: '/app/rest', headers: ADA },
        { target: '/gone', method: 'POST', body: 'abc' },
      ],
    })),
    'get no Proxy header, and a password only with CGIPassAuth': php(() => ({
      vhost: `${phpHandler(fpm.unix)}
        RequestHeader set X-Added yes
        <Location /a.php/in>\n${SIGN_IN}\n</Location>
        <Directory @ROOT@/www/app>\nCGIPassAuth On\n</Directory>`,
      requests: ['/a.php', '/a.php/in', '/app/x.php'].flatMap((target) =>
        withHeaders(target, ADA, {
          Proxy: 'http://127.0.0.1:1/',
          'Proxy-Authorization': 'x',
          X_Added: 'forged',
          'X-Long': 'é'.repeat(3000),
          'X-Empty': '',
        }),
      ),
    })),
    'have their variables changed by ProxyFCGISetEnvIf': php(() => ({
      vhost: `${phpHandler(fpm.unix)}
        ProxyFCGIBackendType GENERIC
        ProxyFCGISetEnvIf "reqenv('PATH_INFO') =~ m#^/(\\w+)/(.*)#" PARTS "$2,$1,%{REQUEST_METHOD}"
        ProxyFCGISetEnvIf true !SERVER_ADMIN
        ProxyFCGISetEnvIf true EMPTY
        ProxyFCGISetEnvIf false NEVER 1
        <Directory @ROOT@/www/app>\nProxyFCGISetEnvIf true EMPTY "%{reqenv:SCRIPT_NAME}"\n</Directory>`,
      requests: targets`/a.php /a.php/one/two /app/x.php`,
    })),
    'get bodies': php(() => ({
      vhost: phpHandler(fpm.tcp),
      requests: [
        { body: '' },
        { body: 'a=1', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } },
        { body: 'x'.repeat(300_000), method: 'PUT' },
        { body: '3\r\nabc\r\n2\r\nde\r\n0\r\n\r\n', headers: { 'Transfer-Encoding': 'chunked' } },
      ].map((request) => ({ target: '/a.php', method: 'POST', ...request })),
    })),
    'set the status and the headers': php(() => ({
      vhost: `${phpHandler(fpm.unix)}
        Header always set X-Always 1\nHeader set X-Usual 1\nHeader always unset X-Secret
        AddOutputFilterByType DEFLATE text/html`,
      requests: [
        answer('Location: /a.html'),
        answer('Location: /a.html', 'Status: 200'),
        answer('Location: http://far.test/', 'Set-Cookie: a=1', 'Set-Cookie: b=2'),
        answer('Status: 404 Nowhere', 'Content-Type: TEXT/Plain; charset=X'),
        answer('Status: 204'),
        answer('X-Always: 2', 'X-Usual: 2', 'X-Secret: 1', 'X-Two: a', 'X-Two: b'),
        answer('Content-Length: 2'),
        ...withHeaders(answer('ETag: "a"'), { 'If-None-Match': '"a"' }, { 'If-None-Match': '"b"' }),
        ...withHeaders(answer(`Last-Modified: ${DATE}`), { 'If-Modified-Since': DATE }),
        ...withHeaders(answer(), { 'If-Modified-Since': DATE }, { Range: 'bytes=0-1' }),
        ...withHeaders('/answer.php?n=50000', {}, { 'Accept-Encoding': 'gzip' }),
      ],
    })),
    'lose their error pages to ProxyErrorOverride': php(() => ({
      vhost: `${phpHandler(fpm.unix)}\nProxyErrorOverride On\nErrorDocument 404 /errors/404.html`,
      requests: [answer('Status: 404', 'X-Kept: 1'), answer('Status: 500'), answer('Status: 201')],
    })),
    'give 503 while their server is down, and 504 while it is silent': php(() => ({
      vhost: `${phpHandler(fpm.unix)}\nProxyTimeout 1
        <Location /a.php>\nSetHandler "proxy:unix:@ROOT@/none.sock|fcgi://down"\n</Location>`,
      files: { 'www/slow.php': '<?php sleep(2);' },
      requests: ['/a.php', '/slow.php'],
    })),
  })
})
