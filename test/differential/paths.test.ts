import { differential, targets } from './differential.ts'

const odd = targets`
  / /a.html /a.html/ /a.html/more /missing /missing/ /missing/more /dir /dir/ /dir?x=1 /dir/?x=1 /dir?
  //a.html /dir//a.html ///dir /./a.html /dir/../a.html /dir/.. /dir/. /dir/sub/../../a.html /..
  /../www/a.html /dir/../../other/a.html /%2e%2e/other/a.html /dir/%2e%2e/a.html /dir/.%2E/a.html
  /dir/..%2fa.html /dir%2fa.html /dir%2Fa.html /%2f /dir/%2e%2e%2f%2e%2e%2fother/a.html /%61.html /a%2ehtml
  /a.html%00 /%00 /a% /a%2 /a%zz /%%32%65%%32%65/other/a.html /%252e%252e/a.html /100%25.txt /100%.txt
  /with%20space.txt /a+b.txt /a%2bb.txt /%c3%a9.txt /%C3%A9.txt /%e9.txt /a.html%3fx /a.html;p /a.html?%zz
  /a.html#top /dir\a.html /a.html%0a /... /.hidden /.htsecret /.htmissing /%2ehtsecret /bare/.htpasswd
  /link.html /linked/a.html /linked /dangling /bare/ /bare /empty.txt`

differential('Paths', {
  'normalises and decodes': { requests: [...odd, `/${'n'.repeat(300)}`, `/${'n/'.repeat(4200)}`] },
  'decodes slashes when allowed': { vhost: 'AllowEncodedSlashes On', requests: odd },
  'keeps slashes encoded when asked': {
    vhost: 'AllowEncodedSlashes NoDecode',
    files: { 'www/dir%2fa.html': 'encoded\n' },
    requests: targets`/dir%2fa.html /dir%2Fa.html /dir/a.html /dir/..%2fa.html`,
  },
  "gives the main server's AllowEncodedSlashes to a vhost": {
    main: 'AllowEncodedSlashes On',
    requests: ['/dir%2fa.html'],
  },
  'keeps doubled slashes when asked': {
    vhost:
      'MergeSlashes Off\nRedirectMatch ^//x /merged\n<Location /dir/a.html>\nRequire all denied\n</Location>',
    requests: targets`//a.html //x /x /dir//a.html /dir/a.html /dir//../a.html`,
  },
  'takes path info after a file when asked': {
    vhost: 'AcceptPathInfo On',
    requests: targets`/a.html/more /a.html/ /missing/more /dir/a.html/x/y`,
  },
  'reads the host and the target strictly': {
    requests: [
      ...[
        'SITE.test.',
        'site.test:81',
        'site.test:80',
        'site.test:',
        'site.test:0',
        'site.test:99999',
        'site.test:x',
        'a..b',
        'a b',
        'a/b',
        'a_b.test',
        '-a.test',
        'a.1b',
        '1a',
        '1.2.3',
        '1.2.3.4',
        '01.2.3.4',
        '1.2.3.999',
        '12',
        '[::1]',
        '[::1]:81',
        '[x]',
        '::1',
        '.',
        '.a',
        'u@site.test',
        '',
        null,
      ].map((host) => ({ host, target: '/dir' })),
      ...targets`http://other.test/dir http://other.test:81/dir http://other.test HTTP://A.TEST/a.html a.html * http://u@a.test/`,
    ],
  },
  'builds redirects from the canonical name': {
    vhost: 'ServerName site.test:8081\nUseCanonicalName On\nRedirect /r /a.html',
    requests: ['/dir', '/r', { host: 'x.test:81', target: '/dir' }, { host: null, target: '/dir' }],
  },
  'keeps the letter case of ServerName': {
    vhost: `ServerName http://Site.Test:80\nUseCanonicalName On\nRedirect /r /a.html
      Header always set X-Name "expr=%{SERVER_NAME}"\nVirtualDocumentRoot @ROOT@/www/%1`,
    files: { 'www/site/in.txt': 'lower' },
    requests: targets`/r /in.txt`,
  },
  'builds redirects from the scheme and port of ServerName': {
    vhost: 'ServerName https://site.test:8443',
    requests: ['/dir', { host: 'x.test:443', target: '/dir' }, { host: null, target: '/dir' }],
  },
  'leaves the slash off when asked': {
    vhost: 'DirectorySlash Off\n<Directory @ROOT@/www/bare>\nOptions +Indexes\n</Directory>',
    requests: targets`/dir /dir/ /bare/ /dir/sub`,
  },
  'answers each method': {
    requests: ['/a.html', '/missing', '/dir/', '/dir', '/bare/'].flatMap((target) =>
      ['HEAD', 'POST', 'PUT', 'DELETE', 'OPTIONS', 'PROPFIND', 'PATCH', 'PURGE', 'BREW'].map(
        (method) => `${method} ${target}`,
      ),
    ),
  },
  'maps a TRACE before it answers': {
    vhost: 'Redirect /r /a.html\nRewriteEngine On\nRewriteRule ^/f - [F]',
    requests: ['TRACE /r', 'TRACE /f', 'TRACE /%zz', 'TRACE /a%2fb'],
  },
  'refuses TRACE when asked': {
    vhost: 'TraceEnable Off\nRedirect /r /a.html',
    requests: ['TRACE /', 'TRACE /r', 'OPTIONS /a.html', 'OPTIONS *'],
  },
  'follows symlinks only when allowed': {
    vhost: '<Directory @ROOT@/www>\nOptions -FollowSymLinks\n</Directory>',
    requests: targets`/link.html /linked/a.html /linked/ /linked /a.html /dangling /linked/missing`,
  },
  "follows symlinks to their owner's files": {
    vhost: '<Directory @ROOT@/www>\nOptions SymLinksIfOwnerMatch\n</Directory>',
    requests: targets`/link.html /linked/a.html /dangling`,
  },
})
