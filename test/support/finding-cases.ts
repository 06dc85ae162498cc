import { vhost } from './analysis.ts'

const site = (...lines: string[]) => vhost('*:80', 'a.test', ...lines)
const other = (...lines: string[]) => vhost('*:80', 'b.test', ...lines)
const section = (opening: string, ...lines: string[]) =>
  [`<${opening}>`, ...lines, `</${opening.split(' ')[0]}>`].join('\n')
const denyDisk = section('Directory /', 'Require all denied')
const toHttps = ['RewriteEngine On', 'RewriteRule ^/(.*) https://a.test/$1 [R]']

// `@` stands for a folder that holds `site` and, with a `.htaccess`, `guarded`.
// `says` is in the message, `shows` is what the finding's request gets, and `fixed` is what it gets
// after the fix. Each of `misses` is a config that is nearly the same, and right.
export const findingCases = [
  {
    code: 'name-shadowed',
    fires: [site('ServerAlias *.test'), other()],
    says: 'b.test never reaches b.test on *:80: a.test stands earlier, and has the alias *.test',
    shows: { vhost: { id: 'v1' } },
    fixed: { vhost: { id: 'v2' } },
    misses: [
      [other(), site('ServerAlias *.test')],
      [site(), vhost('*:81', 'a.test')],
    ],
  },
  {
    code: 'name-shadowed',
    fires: [site('ServerAlias *.example'), other('ServerAlias *.b.example')],
    says: '*.b.example never reaches b.test',
    fixed: { vhost: { id: 'v2' } },
    misses: [[site('ServerAlias x.b.example ?.b.example'), other('ServerAlias *.b.example')]],
  },
  {
    code: 'address-outranks',
    fires: [vhost('192.0.2.1:80', 'ip.test'), site()],
    says: "a.test can't reach a.test through 192.0.2.1:80: 192.0.2.1:80 outranks *:80, so ip.test answers",
    shows: { vhost: { id: 'v1' } },
    fixed: { vhost: { id: 'v2' } },
    misses: [
      [vhost('192.0.2.1:81', 'ip.test'), site()],
      [vhost('192.0.2.1:80', 'ip.test'), vhost('_default_:80', null)],
      [vhost('192.0.2.1:80', 'ip.test'), vhost('*:80 192.0.2.1:80', 'a.test')],
      [vhost('192.0.2.1:80', 'a.test'), site()],
    ],
  },
  {
    code: 'address-outranks',
    fires: [site(), vhost('*', 'b.test')],
    says: '*:80 outranks *:*',
    fixed: { vhost: { id: 'v2' } },
    misses: [['Listen 81', site(), vhost('*', 'b.test')]],
  },
  {
    code: 'no-listener',
    fires: [vhost('*:81', 'a.test')],
    says: 'Nothing listens on *:81',
    shows: { listening: false },
    fixed: { vhost: { id: 'v1' } },
    misses: [['Listen 127.0.0.1:81', vhost('*:81', 'a.test')], [vhost('192.0.2.1:*', 'a.test')]],
  },
  {
    code: 'duplicate-listener',
    fires: ['Listen 127.0.0.1:80'],
    says: '127.0.0.1:80 overlaps *:80',
    misses: [['Listen 127.0.0.1:81', 'Listen 127.0.0.2:81']],
  },
  {
    code: 'address-not-local',
    fires: [vhost('203.0.113.5:80', 'a.test')],
    says: 'No interface of this machine has 203.0.113.5',
    misses: [[vhost('192.0.2.1:80 127.5.5.5:80', 'a.test')]],
  },
  {
    code: 'wildcard-server-name',
    fires: [site(), vhost('*:80', '*.b.test')],
    says: 'ServerName *.b.test matches no request',
    shows: { vhost: { id: 'v1' } },
    fixed: { vhost: { id: 'v2' } },
    misses: [[other('ServerAlias *.b.test')]],
  },
  {
    code: 'inherited-name',
    fires: ['ServerName a.test', vhost('*:80', null), site()],
    says: "takes the main server's, a.test, from the later vhost a.test",
    shows: { vhost: { id: 'v1' } },
    fixed: { vhost: { id: 'v2' } },
    misses: [
      ['ServerName box.test', vhost('*:80', null), site()],
      ['ServerName a.test', site(), vhost('*:80', null)],
    ],
  },
  {
    code: 'primary-catches-all',
    severity: 'info',
    fires: [site('DocumentRoot @/site'), other()],
    says: 'Unknown names on *:80 reach a.test',
    shows: { status: 200 },
    fixed: { status: 404, vhost: { serverName: 'catch-all.invalid' } },
    misses: [
      [site('Redirect 404 /'), other()],
      [vhost('*:8123', 'a.test'), vhost('*:8123', 'b.test')],
      [vhost('192.0.2.1:80', 'a.test')],
      [site(), other('ServerAlias *')],
    ],
  },
  {
    code: 'server-path-shadowed',
    fires: [site('ServerPath /p'), other('ServerPath /p/q')],
    says: 'ServerPath /p/q never reaches b.test on *:80: a.test stands earlier, with ServerPath /p',
    shows: { vhost: { id: 'v1' } },
    fixed: { vhost: { id: 'v2' } },
    misses: [[site('ServerPath /p'), other('ServerPath /pq')]],
  },
  {
    code: 'redirect-loop',
    severity: 'error',
    fires: [site('Redirect /x http://b.test/y'), other('Redirect /y http://a.test/x')],
    says: 'a.test and b.test never end: http://a.test/x → http://b.test/y → http://a.test/x',
    count: 2,
    source: { vhostId: 'v1', path: [0] },
    misses: [
      [site('Redirect /x http://b.test/y'), other('Redirect /y http://a.test/z')],
      [site('ServerAlias *', 'Redirect / http://elsewhere.example/')],
      [site('Redirect / https://a.test/')],
    ],
  },
  {
    code: 'redirect-loop',
    severity: 'error',
    fires: [site('Redirect / /app/')],
    says: 'http://a.test/ → http://a.test/app/ → http://a.test/app/app/ → …',
    misses: [[site('RedirectMatch ^/$ /app/')]],
  },
  {
    code: 'redirect-loop',
    severity: 'error',
    fires: [
      site(
        'ServerAlias www.a.test',
        'RewriteEngine On',
        'RewriteRule ^/(.*) http://www.a.test/$1 [R]',
      ),
    ],
    says: 'http://www.a.test/ → http://www.a.test/',
    misses: [
      [
        site(
          'ServerAlias www.a.test',
          'RewriteEngine On',
          'RewriteCond %{HTTP_HOST} !^www',
          'RewriteRule ^/(.*) http://www.a.test/$1 [R]',
        ),
      ],
    ],
  },
  ...[toHttps, ['Redirect / https://a.test/']].map((rules) => ({
    code: 'redirect-loop-behind-proxy',
    severity: 'info',
    fires: ['RemoteIPHeader X-Forwarded-For', site(...rules)],
    says: 'X-Forwarded-Proto: https',
    shows: { location: 'https://a.test/' },
    fixed: { location: null },
    misses: [
      [site(...rules)],
      [
        'RemoteIPHeader X-Forwarded-For',
        site('RewriteCond %{HTTP:X-Forwarded-Proto} !https', ...toHttps),
      ],
    ],
  })),
  {
    code: 'slash-mismatch',
    fires: [site('ProxyPass /app/ http://127.0.0.1:1/app')],
    says: '/app/page becomes http://127.0.0.1:1/apppage',
    shows: { upstream: 'http://127.0.0.1:1/apppage' },
    fixed: { upstream: 'http://127.0.0.1:1/app/page' },
    misses: [
      [site('ProxyPass /x/ !', 'ProxyPass /app http://127.0.0.1:1/app', 'Redirect gone /y/')],
    ],
  },
  {
    code: 'slash-mismatch',
    fires: [site('Redirect permanent /old http://b.test/')],
    says: '/old/page becomes http://b.test//page',
    fixed: { location: 'http://b.test/page' },
    misses: [[site('Redirect /old.html http://b.test/')]],
  },
  {
    code: 'slash-mismatch',
    fires: [site(section('Location /app/', 'ProxyPass http://127.0.0.1:1/app'))],
    says: '/app/page becomes http://127.0.0.1:1/apppage',
    fixed: { upstream: 'http://127.0.0.1:1/app/page' },
    misses: [[site(section('Location /app/', 'ProxyPass http://127.0.0.1:1/app/'))]],
  },
  {
    code: 'rule-shadowed',
    fires: [site('ProxyPass / http://127.0.0.1:1/', 'ProxyPass /api/ http://127.0.0.1:2/')],
    says: '"ProxyPass /api/ http://127.0.0.1:2/" never applies: "ProxyPass / http://127.0.0.1:1/" stands earlier',
    shows: { upstream: 'http://127.0.0.1:1/api/' },
    fixed: { upstream: 'http://127.0.0.1:2/' },
    misses: [
      [site('ProxyPass /api/ http://127.0.0.1:2/', 'ProxyPass / http://127.0.0.1:1/')],
      [site('Alias /a /srv/a', 'Alias /ab /srv/ab')],
    ],
  },
  {
    code: 'rule-shadowed',
    fires: [site('Alias /static/ @/site/', 'ProxyPass / http://127.0.0.1:1/')],
    says: 'is tried first',
    shows: { upstream: 'http://127.0.0.1:1/static/' },
    fixed: { status: 200 },
    misses: [
      [site('Alias /static/ @/site/', 'ProxyPass /static !', 'ProxyPass / http://127.0.0.1:1/')],
      [site('Alias /static/ @/site/', 'ProxyPassMatch ^/st !', 'ProxyPass / http://127.0.0.1:1/')],
    ],
  },
  {
    code: 'open-proxy',
    severity: 'error',
    fires: [site('ProxyRequests On', section('Proxy *', 'Require all granted'))],
    says: 'admit everyone',
    shows: { upstream: 'http://elsewhere.invalid/' },
    fixed: { status: 403 },
    misses: [
      [site('ProxyRequests On', section('Proxy *', 'Require ip 203.0.113'))],
      [site('ProxyRequests Off', section('Proxy *', 'Require all granted'))],
    ],
  },
  {
    code: 'open-proxy',
    severity: 'error',
    fires: ['ProxyRequests On', site()],
    says: 'no access rule',
    source: { vhostId: null },
    misses: [
      [
        'ProxyRequests On',
        section('Proxy *', 'Order deny,allow', 'Deny from all', 'Allow from 10.1'),
        site(),
      ],
    ],
  },
  {
    code: 'root-missing',
    fires: [site('DocumentRoot @/nowhere')],
    says: "/nowhere, doesn't exist",
    shows: { status: 404 },
    fixed: { status: 200 },
    misses: [[site('DocumentRoot @/site')], [site()], ['ServerRoot @', site('DocumentRoot site')]],
  },
  ...[denyDisk, section('Directory /', 'Order deny,allow', 'Deny from all')].map((denial) => ({
    code: 'root-denied',
    fires: [denial, site('DocumentRoot @/site')],
    says: '<Directory /> denies everyone',
    shows: { status: 403 },
    fixed: { status: 200 },
    misses: [
      [denyDisk, section('Directory @', 'Require all granted'), site('DocumentRoot @/site')],
      [denyDisk, section('Directory @', 'Require ip 10.1'), site('DocumentRoot @/site')],
      [denyDisk, site('DocumentRoot @/site', section('Directory @/site', 'Require ip 10.1'))],
      [denyDisk, site('DocumentRoot @/site', section('Location /', 'Require all denied'))],
      [denyDisk, site('DocumentRoot @/site', 'Redirect / http://b.test/')],
    ],
  })),
  {
    code: 'htaccess-ignored',
    fires: [site('DocumentRoot @/guarded')],
    says: '/guarded/.htaccess has no effect on a.test',
    shows: { status: 200 },
    fixed: { status: 403 },
    misses: [
      [section('Directory @', 'AllowOverride AuthConfig'), site('DocumentRoot @/guarded')],
      [site('DocumentRoot @/site')],
    ],
  },
  {
    code: 'wrong-context',
    severity: 'error',
    fires: [site('AllowOverride All')],
    says: 'AllowOverride',
    misses: [[site(section('Directory /srv', 'AllowOverride All'))]],
  },
  {
    code: 'mixed-options',
    severity: 'error',
    fires: [site('Options Indexes -FollowSymLinks')],
    says: 'Options',
    misses: [[site('Options +Indexes -FollowSymLinks')], [site('Options Indexes FollowSymLinks')]],
  },
  {
    code: 'include-missing',
    severity: 'error',
    fires: [site('Include /nowhere/rules.conf')],
    says: 'rules.conf',
    misses: [[site('IncludeOptional /nowhere/*.conf')]],
  },
  {
    code: 'log-format-unknown',
    fires: [site('CustomLog @/access.log combind')],
    says: 'No LogFormat is named combind',
    misses: [
      [site('CustomLog @/a.log combined', 'CustomLog @/b.log json')],
      ['LogFormat %h combind', site('CustomLog @/access.log combind')],
    ],
  },
  {
    code: 'limit-unusable',
    fires: [vhost('*:80', 'first.test'), site('LimitRequestLine 100')],
    says: 'before the host name is known',
    misses: [
      [site('LimitRequestLine 100')],
      [vhost('*:80', 'first.test'), site('LimitRequestBody 100')],
    ],
  },
  {
    code: 'limit-unusable',
    severity: 'error',
    fires: ['LimitRequestLine 0'],
    says: 'refuses every request',
    misses: [['LimitRequestFields 0']],
  },
  {
    code: 'undefined-variable',
    fires: [site('DocumentRoot ${ROOT}/a', 'Alias /x ${ROOT}/x')],
    says: '${ROOT} has no value',
    source: { field: 'documentRoot' },
    misses: [
      ['Define ROOT @', site('DocumentRoot ${ROOT}/site')],
      [site('RewriteMap low int:tolower', 'RewriteRule (.*) ${low:$1}')],
    ],
  },
  {
    code: 'unsupported-directive',
    severity: 'info',
    fires: [site('Frobnicate On')],
    says: 'Frobnicate',
    misses: [[site('DirectoryIndex a')]],
  },
  {
    code: 'unsupported-directive',
    severity: 'error',
    fires: [site(section('Location /', 'Require ldap-group staff'))],
    says: 'ldap-group',
    misses: [[site(section('Location /', 'Require ip 10.1'))]],
  },
]
