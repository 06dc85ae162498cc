import { differential, targets, withHeaders } from './differential.ts'

const allow = (what = 'All') => `<Directory @ROOT@>\nAllowOverride ${what}\n</Directory>\n`
const SHOW =
  'Header always set X-Seen "expr=%{REQUEST_URI} %{QUERY_STRING} %{PATH_INFO} %{env:REDIRECT_STATUS}"'
const on = (rules: string) => `RewriteEngine On\n${rules}\n`

const mixed = {
  'www/dir/.htaccess': 'Header set X-From dir',
  'www/private/.htaccess': 'Require all denied',
  'www/bare/.htaccess': 'Options +Indexes',
  'www/errors/.htaccess': 'DirectoryIndex 404.html\nDeny from 10.1',
}
const mixedRequests = targets`/dir/ /private/ /bare/ /errors/ /a.html`

differential('.htaccess files', {
  'may be untidy where Apache allows it': {
    vhost: allow(),
    files: {
      'www/dir/.htaccess': 'RewriteEngine On # turn on\nDirectorySlash On x\nRewriteRule ^a - [G]',
      'www/bare/.htaccess': '<IfModule mod_alias.c>\n<IfModule !mod_none.c>\nRedirect /bare/x /a',
      'www/private/.htaccess': '<IfModule mod_none.c>\nRequire all denied',
      'www/errors/.htaccess': 'QualifyRedirectURL On\nAuthBasicFake a b',
    },
    requests: targets`/dir/ /dir/a.html /bare/x /private/ /errors/404.html`,
  },
  'send unknown paths to a front controller': {
    vhost: allow() + SHOW,
    files: {
      'www/.htaccess': `<IfModule mod_rewrite.c>\n${on(String.raw`
        RewriteBase /
        RewriteRule ^index\.html$ - [L]
        RewriteCond %{REQUEST_FILENAME} !-f
        RewriteCond %{REQUEST_FILENAME} !-d
        RewriteRule . /index.html [L]`)}</IfModule>`,
    },
    requests: [
      ...targets`/ /post/1?x=2 /a.html /a.html/more /dir /dir/ /dir/none /bare/ /.htaccess /%c3%a9/x`,
      'POST /post',
    ],
  },
  'work out their own base': {
    vhost: `${allow()}Alias /app @ROOT@/other\n${SHOW}`,
    files: {
      'other/.htaccess': on(String.raw`
        RewriteCond %{REQUEST_URI}::$0 ^(/.+)/(.*)::\2$
        RewriteRule .* - [E=BASE:%1]
        RewriteCond %{ENV:REDIRECT_STATUS} =""
        RewriteRule ^a\.html(?:/(.*)|$) %{ENV:BASE}/$1 [R=308,L]
        RewriteRule ^rel$ x.txt [L]
        RewriteCond %{REQUEST_FILENAME} !-f
        RewriteRule ^ %{ENV:BASE}/a.html [L]`),
    },
    requests: targets`/app /app/ /app/route/1 /app/a.html /app/a.html/route /app/x.txt /app/rel`,
  },
  'rewrite relative to their folder': {
    vhost: allow() + SHOW,
    files: {
      'www/dir/.htaccess': on(String.raw`
        RewriteRule ^rel$ a.html [L]
        RewriteRule ^abs$ /b.html [L]
        RewriteRule ^away/(.*) http://to.test/$1 [R=301,L]
        RewriteRule ^q/(.*) a.html?q=$1 [QSA,L]
        RewriteRule ^b/(.*) a.html?q=$1 [B,L]
        RewriteRule ^twice/(.*) $1 [L]
        RewriteRule ^one$ two [L]
        RewriteRule ^two$ b.txt [L]
        RewriteRule ^end$ two [END]
        RewriteRule ^loop(.*) loop$1x [L]
        RewriteRule ^same$ same [L]
        RewriteRule ^pi/x$ step
        RewriteRule ^dpi/x$ step [DPI]
        RewriteRule ^step(.*) /t$1 [R,L]
        RewriteRule ^info$ a.html/extra [L]
        RewriteRule ^up$ ../a.txt [L]
        RewriteRule ^sub$ b.txt [L]
        RewriteRule \.txt$ - [T=text/x-note]
        RewriteRule ^$ a.html [L]`),
      'www/private/.htaccess': on(
        'RewriteBase /base\nRewriteRule ^r$ there [R,L]\nRewriteRule ^i$ there [L]',
      ),
    },
    requests: targets`/dir/rel /dir/abs /dir/away/a%20b?x /dir/q/1?y=2 /dir/q/a%20b /dir/b/a%20b /dir/twice/%2561.html
      /dir/one /dir/end /dir/loop /dir/same /dir/pi/x /dir/dpi/x /dir/info /dir/up /dir/sub /dir/b.txt /dir /dir/
      /dir/sub/rel /private/r /private/i`,
  },
  "replace or inherit their parent's rules": {
    vhost: allow(),
    files: {
      'www/.htaccess': on(
        'RewriteRule top$ /a.html [L]\nRewriteCond %{HTTP:X-A} .\nRewriteRule vary$ /b.html [L]',
      ),
      'www/dir/.htaccess': 'RewriteRule ^own$ /b.html [L]',
      'www/bare/.htaccess': 'RewriteOptions Inherit',
      'www/private/.htaccess': 'Header set X-From private',
      'www/errors/.htaccess': 'RewriteEngine Off',
    },
    requests: [
      ...targets`/top /dir/top /dir/own /bare/top /private/top /errors/top`,
      ...withHeaders('/vary', { 'X-A': '1' }),
    ],
  },
  'need symlinks allowed to rewrite': {
    vhost: `${allow()}<Directory @ROOT@/www>\nOptions None\n</Directory>`,
    files: { 'www/dir/.htaccess': on('RewriteRule ^x$ a.html') },
    requests: targets`/dir/x /dir/a.html /a.html`,
  },
  'share their rules with sections': {
    vhost: `<Directory @ROOT@/www/dir>\n${on('RewriteRule ^x$ a.html [L]')}</Directory>
      <Location /bare>\n${on('RewriteRule /bare/x$ /b.html [L]')}</Location>`,
    requests: targets`/dir/x /dir/sub/x /bare/x /x`,
  },
  'are ignored by default': { files: mixed, requests: mixedRequests },
  ...Object.fromEntries(
    [
      'All',
      'FileInfo',
      'AuthConfig',
      'Indexes Limit',
      'Options=FollowSymLinks',
      'Options=Indexes',
      'FileInfo Nonfatal=Override',
    ].map((what) => [
      `hold only what AllowOverride ${what} allows`,
      { vhost: allow(what), files: mixed, requests: mixedRequests },
    ]),
  ),
  'hold what AllowOverrideList names': {
    vhost: '<Directory @ROOT@>\nAllowOverrideList Header\n</Directory>',
    files: mixed,
    requests: mixedRequests,
  },
  'may have another name': {
    vhost: `${allow()}AccessFileName .acl`,
    files: { 'www/dir/.acl': 'Require all denied', 'www/.htaccess': 'Require all denied' },
    requests: targets`/dir/ /a.html`,
  },
  'give 500 when broken': {
    vhost: allow(),
    files: Object.fromEntries(
      [
        'Nonsense on',
        '<Files x>\nRequire all denied',
        '</Files>',
        'RewriteRule ( x',
        'RewriteRule a b [Z]',
        'DocumentRoot /x',
        'Alias /a /b',
        'Options +Indexes FollowSymLinks',
        '<Directory /x>\n</Directory>',
        'Require ip nonsense',
        'Require not ip 10.1',
        '<IfModule mod_none.c>\nNonsense on\n</IfModule>',
        '# only a comment\r\n',
      ].flatMap((text, index) => [
        [`www/${index}/.htaccess`, text],
        [`www/${index}/index.html`, 'fine'],
      ]),
    ),
    requests: Array.from({ length: 13 }, (_, index) => `/${index}/`),
  },
})
