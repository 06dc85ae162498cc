import { differential, targets, withHeaders } from './differential.ts'

const mark = (open: string, name: string, inner = '') =>
  `<${open}>\nHeader always append X-Order ${name}\n${inner}</${open.split(' ')[0]}>\n`

const EXPRESSIONS = [
  "%{HTTP_HOST} == 'site.test'",
  "%{HTTP:X-A} != 'one' && !(%{QUERY_STRING} =~ /a|b/i)",
  "req('X-A') in {'one', 'two'} or -n %{QUERY_STRING}",
  "%{REQUEST_URI} =~ m#^/dir/(\\w+)# && $1 == 'a'",
  "%{REQUEST_URI} -strmatch '/d*.html'",
  "%{REQUEST_URI} -fnmatch '/*.html'",
  "%{REQUEST_URI} -strcmatch '/A.*'",
  "-R '127.0.0.0/8' && %{REMOTE_ADDR} -ipmatch '127.0.0.2'",
  '-f %{REQUEST_FILENAME}',
  "-d '%{DOCUMENT_ROOT}%{REQUEST_URI}'",
  '%{HTTP:X-A} -gt 9',
  "%{HTTP:X-A} < 'p'",
  "toupper(%{HTTP:X-A}) . '!' == 'ONE!'",
  "md5('a') == '0cc175b9c0f1b6a831c399e269772661' && base64('a') == 'YQ=='",
  '-T %{HTTP:X-A}',
  '%{REQUEST_METHOD} !~ /GET/ || false',
  "-z env('nothing') && true",
]

differential('Sections', {
  "merge in Apache's order": {
    main:
      mark('Location /', 'main-location') +
      mark('Directory @ROOT@/www/dir', 'main-dir') +
      mark('Files *.html', 'main-files'),
    vhost: [
      mark('If "true"', 'if', mark('If "true"', 'nested-if')),
      mark('Location /dir/a.html', 'long-location'),
      mark('LocationMatch \\.txt$', 'location-match'),
      mark('Location /dir', 'location'),
      mark('Location /dir/', 'slash-location'),
      mark('Location /*/a.html', 'glob-location'),
      mark('FilesMatch ^[ab]\\.', 'files-match'),
      mark('Files ~ "^index"', 'files-tilde'),
      mark('DirectoryMatch /dir/sub', 'deep-match'),
      mark('DirectoryMatch dir', 'dir-match'),
      mark('DirectoryMatch /dir/$', 'slash-match'),
      mark('Directory @ROOT@/www/dir/sub/', 'sub'),
      mark('Directory @ROOT@/www/*', 'glob'),
      mark('Directory @ROOT@/www/dir', 'dir', mark('Files a.html', 'dir-files')),
      mark('Directory @ROOT@/www/d', 'partial'),
      mark('Directory /', 'root'),
      'Header always append X-Order vhost',
    ].join('\n'),
    files: {
      'www/dir/.htaccess': mark('Files a.html', 'ht-files') + 'Header always append X-Order ht',
      'www/dirx/a.html': 'x',
    },
    requests: targets`/ /a.html /dir /dir/ /dir/a.html /dir/b.txt /dir/sub/c.html /dir/sub/ /dir/none /dir/none/a.html
      /dirx/a.html /dir/a.html/x /bare/ /linked/a.html //dir//a.html`,
  },
  'put .htaccess after its Directory': {
    vhost:
      mark('Directory @ROOT@/www', 'www', 'AllowOverride All\n') +
      mark('Directory @ROOT@/www/dir/sub', 'sub', 'AllowOverride None\n'),
    files: Object.fromEntries(
      ['', 'www/', 'www/dir/', 'www/dir/sub/'].map((at) => [
        `${at}.htaccess`,
        `Header always append X-Order ht:${at}`,
      ]),
    ),
    requests: targets`/a.html /dir/a.html /dir/sub/c.html /dir /dir/none/x`,
  },
  'take one branch of If, ElseIf and Else': {
    vhost:
      mark(`If "%{QUERY_STRING} == 'a'"`, 'if') +
      mark(`ElseIf "%{QUERY_STRING} =~ /^[ab]/"`, 'elseif') +
      mark('Else', 'else') +
      mark(`If "%{QUERY_STRING} == 'r'"`, 'redirect', 'Redirect / http://to.test/\n'),
    requests: targets`/a.html?a /a.html?b /a.html?c /a.html?r`,
  },
  'evaluate expressions': {
    vhost: EXPRESSIONS.map((expression, index) => mark(`If "${expression}"`, String(index))).join(
      '',
    ),
    requests: [
      ...targets`/a.html /dir/a.html?B /dir/b.txt /none`,
      ...withHeaders(
        '/b.html',
        { 'X-A': 'one' },
        { 'X-A': '10' },
        { 'X-A': 'off' },
        { 'X-A': 'zed' },
      ),
      { target: '/a.html', client: '127.0.0.2', method: 'POST' },
    ],
  },
  'merge signed and bare options': {
    vhost: `<Directory @ROOT@/www>\nOptions Indexes\nDirectoryIndex none\n</Directory>
      <Directory @ROOT@/www/dir>\nOptions +FollowSymLinks -Indexes\n</Directory>
      <Directory @ROOT@/www/dir/sub>\nOptions +Indexes\n</Directory>
      <Directory @ROOT@/www/bare>\nOptions FollowSymLinks\n</Directory>
      <Directory @ROOT@/www/bare/inner>\nOptions All\n</Directory>`,
    requests: targets`/errors/ /dir/ /dir/sub/ /bare/ /bare/inner/ /link.html`,
  },
})
