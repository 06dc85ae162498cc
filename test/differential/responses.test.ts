import { differential, targets, withHeaders } from './differential.ts'
import { MODIFIED } from './tree.ts'

const TAG = `"3e8-${(MODIFIED.getTime() * 1000).toString(16)}"`
const date = (offset: number) => new Date(MODIFIED.getTime() + offset * 1000).toUTCString()
const ranges = (list: string[]) => list.map((Range) => ({ Range }))

differential('Old switches', {
  'are honoured': {
    vhost: String.raw`
      AddOutputFilterByType DEFLATE text/plain text/html
      SetEnvIf Request_URI ^/only gzip-only-text/html=1
      SetEnvIf Request_URI ^/bald force-no-vary=1
      ExpiresActive On
      ExpiresByType text/html "access plus 0 seconds"
      RewriteEngine On
      RewriteRule ^/none - [R=204]
      RewriteRule ^/x(.*) /a.txt?u=$1 [BCTLS,R]`,
    files: { 'www/only.txt': 'words '.repeat(50), 'www/bald.txt': 'words '.repeat(50) },
    requests: [
      ...['/only.txt', '/bald.txt'].flatMap((url) =>
        withHeaders(url, { 'Accept-Encoding': 'gzip' }),
      ),
      ...withHeaders('/a.txt', {
        'If-Modified-Since': `${new Date(Date.now() - 5000).toUTCString()}; length=3`,
      }),
      ...targets`/none /x%C3%A9 /xa%20b`,
    ],
  },
})

differential('Responses', {
  'meet conditions': {
    vhost: 'Header set Cache-Control public\nHeader set X-Own yes',
    requests: [
      ...withHeaders(
        '/long.txt',
        ...[TAG, `W/${TAG}`, `"x", ${TAG}`, '"x"', '*'].flatMap((tag) => [
          { 'If-None-Match': tag },
          { 'If-Match': tag },
        ]),
        ...[date(-1), date(0), date(1), date(1e9), 'nonsense'].flatMap((when) => [
          { 'If-Modified-Since': when },
          { 'If-Unmodified-Since': when },
        ]),
        { 'If-None-Match': '"x"', 'If-Modified-Since': date(0) },
        { 'If-None-Match': TAG, 'If-Modified-Since': date(-1) },
        ...[TAG, `W/${TAG}`, '"x"', date(0), date(1)].map((when) => ({
          'If-Range': when,
          Range: 'bytes=0-4',
        })),
      ),
      { target: '/long.txt', method: 'POST', headers: { 'If-None-Match': TAG } },
    ],
  },
  'send ranges': {
    requests: [
      ...withHeaders(
        '/long.txt',
        ...ranges(targets`bytes=0-4 bytes=995- bytes=-5 bytes=0- bytes=-5000 bytes=990-5000 bytes=1000- bytes=5-4 bytes=-0
          bytes=0-1,5-6 bytes=5-6,0-1 bytes=0-4,3-9 bytes=0-1,2-3 bytes=0-1,2000- bytes=0-,0- bytes=x lines=1-2 bytes= BYTES=1-1`),
      ),
      ...withHeaders('/empty.txt', { Range: 'bytes=0-' }),
      { target: '/long.txt', method: 'HEAD', headers: { Range: 'bytes=0-4' } },
    ],
  },
  'tag files as asked': {
    vhost:
      'FileETag Size\n<Files a.html>\nFileETag None\n</Files>\n<Files b.html>\nFileETag +INode +MTime\n</Files>',
    requests: targets`/a.txt /a.html /b.html`,
  },
  'have the types of their extensions': {
    files: Object.fromEntries(
      targets`a.json a.svg a.png a.jpg a.pdf a.xml a.woff2 a.wasm a.mjs a.mp4 a.ico a.php a.txt.unknown a.css.txt`.map(
        (name) => [`www/t/${name}`, name],
      ),
    ),
    requests: [
      ...targets`/a.html /a.txt /style.css /app.js /plain /a.tar.gz /Upper.HTML /page.html.en /.hidden`,
      ...targets`a.json a.svg a.png a.jpg a.pdf a.xml a.woff2 a.wasm a.mjs a.mp4 a.ico a.php a.txt.unknown a.css.txt`.map(
        (name) => `/t/${name}`,
      ),
    ],
  },
  'have the types, charsets and encodings that are set': {
    vhost: `AddType text/x-style .CSS\nAddCharset UTF-8 js .css\nAddDefaultCharset koi8-r\nAddEncoding gzip gz\nRemoveType gz\nAddLanguage en .en
      <Directory @ROOT@/www/dir>\nForceType application/x-forced\n</Directory>
      <Directory @ROOT@/www/dir/sub>\nForceType None\nAddDefaultCharset Off\n</Directory>`,
    requests: targets`/style.css /app.js /a.html /a.txt /a.tar.gz /page.html.en /dir/a.html /dir/ /dir/sub/c.html /plain`,
  },
  'carry the headers that are set': {
    vhost: String.raw`
      Header set X-Set one
      Header set X-Set "two words 100%%"
      Header add X-Add a
      Header add X-Add b
      Header append X-Append a
      Header append X-Append a
      Header merge X-Merge a
      Header merge X-Merge a
      Header merge X-Merge b
      Header setifempty X-Set three
      Header setifempty X-Empty: é
      Header set X-Edit aXbXc
      Header edit X-Edit (.)X <$1>
      Header set X-All aXbXc
      Header edit* X-All X -
      Header unset ETag
      Header always set X-Always yes
      Header always edit Location ^http: https:
      Header set X-Html yes "expr=%{CONTENT_TYPE} =~ m#text/html#"
      Header always set X-Missing yes "expr=%{REQUEST_STATUS} == 404"
      Header append Vary Origin
      Header echo ^X-Echo
      <Files a.txt>
        Header set Content-Type text/x-own
        Header unset X-Set
      </Files>`,
    requests: [
      ...targets`/a.html /a.txt /none /dir /dir/`,
      'HEAD /a.html',
      ...withHeaders('/b.html', { 'X-Echo-Me': 'hi' }),
    ],
  },
  'depend on variables': {
    vhost: String.raw`
      SetEnv fixed value
      SetEnv gone value
      SetEnvIf Origin ^https://(\w+)\.test$ origin=$1 known
      SetEnvIfNoCase Request_URI \.TXT$ text !known
      SetEnvIf text 1 derived
      SetEnvIf ^X-Any ^a any
      SetEnvIf X-None ^$ absent
      SetEnvIf Request_Method POST post
      BrowserMatch ^Old old
      BrowserMatchNoCase bot bot=yes
      SetEnvIfExpr "%{QUERY_STRING} =~ /id=(\d+)/" id=$1
      RequestHeader set X-In "in %{origin}e"
      RequestHeader append X-Any-Thing more
      RequestHeader unset Origin
      Header set X-Env %{fixed}e|%{gone}e|%{origin}e|%{derived}e|%{any}e|%{absent}e|%{post}e|%{old}e|%{BOT}e|%{id}e|%{inner}e
      Header set X-Known yes env=known
      Header set X-Unknown yes env=!known
      Header set X-Request "expr=%{req_novary:X-In}|%{req_novary:X-Any-Thing}|%{req_novary:Origin}"
      <Directory @ROOT@/www/dir>
        UnsetEnv gone
        SetEnvIf Request_URI (.*) inner=$1
      </Directory>`,
    requests: [
      ...targets`/a.html?id=7 /dir/a.html /dir/`,
      'POST /a.html',
      ...['/a.html', '/a.txt'].flatMap((path) =>
        withHeaders(
          path,
          { Origin: 'https://app.test' },
          { 'User-Agent': 'Old BOT' },
          { 'X-Any-Thing': 'abc' },
        ),
      ),
    ],
  },
  expire: {
    vhost: `ExpiresActive On\nExpiresDefault "access plus 1 month 2 days"\nExpiresByType text/css A60\nExpiresByType text/html "now plus 0 seconds"
      ExpiresByType text/plain "modification plus 1 hour"\nHeader append Cache-Control public
      <Directory @ROOT@/www/dir>\nExpiresActive Off\n</Directory>`,
    requests: [
      ...targets`/style.css /a.html /app.js /a.txt /plain /none /dir/a.html /dir /bare`,
      ...withHeaders('/app.js', { 'If-None-Match': '*' }),
    ],
  },
  'are compressed for clients that accept it': {
    vhost: `AddOutputFilterByType BROTLI_COMPRESS;DEFLATE text/html\nSetEnvIf X-Plain . no-gzip no-brotli
      <Files long.txt>\nSetOutputFilter DEFLATE\n</Files>\n<Files a.txt>\nSetOutputFilter DEFLATE\n</Files>`,
    requests: [
      ...['/long.html', '/long.txt', '/a.txt', '/style.css', '/none'].flatMap((path) =>
        withHeaders(
          path,
          {},
          ...['gzip', 'br', 'gzip, br', 'GZIP;q=0.5', 'gzip;q=0', '*'].map((list) => ({
            'Accept-Encoding': list,
          })),
        ),
      ),
      ...withHeaders('/long.html', { 'Accept-Encoding': 'gzip', 'X-Plain': '1' }),
      ...withHeaders(
        '/long.txt',
        { 'Accept-Encoding': 'gzip', 'If-None-Match': TAG },
        { 'Accept-Encoding': 'gzip', 'If-None-Match': TAG.replace(/"$/, '-gzip"') },
      ),
    ],
  },
})
