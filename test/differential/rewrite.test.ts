import { differential, targets, withHeaders } from './differential.ts'

const on = (rules: string) => `RewriteEngine On\n${rules}`

differential("A server's rewrite rules", {
  'give paths, files and redirects': {
    vhost: on(String.raw`
      Alias /o @ROOT@/other
      RewriteRule ^/path$ /a.html [L]
      RewriteRule ^/relative$ a.html [L]
      RewriteRule ^/disk$ @ROOT@/other/x.txt [L]
      RewriteRule ^/cap/(.*) /$1 [L]
      RewriteRule ^/alias$ /o/x.txt [L]
      RewriteRule ^/through$ /o/x.txt [PT]
      RewriteRule ^/folder$ /dir [L]
      RewriteRule ^/r$ /dir/ [R,L]
      RewriteRule ^/r301/(.*) http://to.test/$1 [R=301,L]
      RewriteRule ^/implicit/(.*) https://to.test/$1 [L]
      RewriteRule ^/self$ http://site.test/a.html [L]
      RewriteRule ^/ne/(.*) http://to.test/$1#frag [NE,R=seeother,L]
      RewriteRule ^/frag$ http://to.test/x#frag [R,L]
      RewriteRule ^/f - [F]
      RewriteRule ^/g$ - [G]
      RewriteRule ^/status$ /ignored [R=503]
      RewriteRule ^/nocontent$ - [R=204]
      RewriteRule ^/CASE$ /b.html [NC,L]
      RewriteRule ^/up$ /../other/x.txt [L]
      RewriteRule ^/mail$ mailto:a@to.test [R,L]
      RewriteRule ^/typed$ /a.html [T=text/plain,L]`),
    requests: [
      ...targets`/path /relative /disk /cap/a.html /cap/etc/passwd /cap/dir/ /alias /through /folder /r /r?x=1
        /r301/a%20b /r301/%c3%a9?q=%c3%a9 /r301/%25 /implicit/x /self /ne/a%2541 /frag /f /g /status /nocontent /case /up
        /mail /typed /r301/a%3fb /cap/a.html%3fx /r301/a%0d%0aX-Evil:1`,
      { host: 'x.test:81', target: '/r' },
    ],
  },
  'treat the query': {
    vhost: on(String.raw`
      RewriteRule ^/new$ /t?a=1 [R,L]
      RewriteRule ^/add$ /t?a=1 [R,L,QSA]
      RewriteRule ^/drop$ /t? [R,L]
      RewriteRule ^/dropadd$ /t? [R,L,QSA]
      RewriteRule ^/qsd$ /t [R,L,QSD]
      RewriteRule ^/both$ /t?a=1 [R,L,QSD,QSA]
      RewriteRule ^/last$ /t?a?b [R,L,QSL]
      RewriteRule ^/raw/(.*) /t?q=$1 [R,L]
      RewriteRule ^/b/(.*) /t?q=$1 [B,R,L,NE]
      RewriteRule ^/bb/(.*) /t?q=$1 [B,R,L]
      RewriteRule ^/bnp/(.*) /t?q=$1 [B,BNP,R,L,NE]
      RewriteRule ^/some/(.*) /t?q=$1 [B=&,R,L,NE]
      RewriteRule ^/inner/(.*) /a.html?q=$1 [L]
      RewriteRule ^/safe/(.*) /a.html?q=$1 [B,L]
      Header set X-Query "expr=%{QUERY_STRING}"`),
    requests: [
      ...targets`/new /add /drop /dropadd /qsd /both /last`.flatMap((path) => [
        path,
        `${path}?z=%41`,
      ]),
      ...targets`/raw /b /bb /bnp /some /inner /safe`.flatMap((path) => [
        `${path}/a%20b`,
        `${path}/a&b.c-d_e`,
      ]),
    ],
  },
  'chain, skip, loop and end': {
    vhost: on(String.raw`
      RewriteRule ^/c/(.*) /c2/$1 [C]
      RewriteRule ^/c2/x /a.html [C]
      RewriteRule ^/.*$ /b.html [L]
      RewriteRule ^/skip - [S=2]
      RewriteRule ^/skip /a.html [L]
      RewriteRule ^/s /a.txt [L]
      RewriteRule ^/s /b.html [L]
      RewriteRule ^/n/(.*)-(.*) /n/$1_$2 [N]
      RewriteRule ^/n/(.*) /t/$1 [R,L]
      RewriteRule ^/loop /loop [N=20]
      RewriteRule ^/step1 /step2
      RewriteRule ^/step2 /a.html
      RewriteRule ^/ron /x [R=301]
      RewriteRule ^http://site.test/x$ http://to.test/y
      RewriteRule ^/e/(.*) /a.html [E=one:$1,E=two,E=!three,END]
      RewriteRule ^/cookie /a.html [CO=k:v:.site.test:0:/p:secure:httponly,L]
      RewriteRule !\. /plain
      SetEnvIf Request_URI . three
      Header set X-Env %{one}e|%{two}e|%{three}e|%{SCRIPT_URL}e|%{SCRIPT_URI}e`),
    requests: targets`/c/x /c/y /c2/x /skip /s /n/a-b-c /loop /step1 /ron /e/val /cookie /nodot /a.txt`,
  },
  'test conditions': {
    vhost: on(String.raw`
      RewriteCond %{HTTP_HOST} ^(?:www\.)(.+)$ [NC]
      RewriteRule ^/(.*) http://%1/$1 [R=301,L]
      RewriteCond %{HTTP:X-A} =1 [OR]
      RewriteCond %{HTTP:X-B} =YES [NC,OR]
      RewriteCond %{HTTP_USER_AGENT} bot
      RewriteCond %{QUERY_STRING} !stay
      RewriteRule ^/or /a.html [L]
      RewriteCond %{HTTP:X-N} -gt10
      RewriteRule ^/int /a.html [L]
      RewriteCond %{HTTP:X-N} <m [NV]
      RewriteRule ^/lex /a.html [L]
      RewriteCond %{HTTP:X-N} >=10
      RewriteRule ^/ge /a.html [L]
      RewriteCond %{QUERY_STRING} =""
      RewriteRule ^/empty /a.html [L]
      RewriteCond %{DOCUMENT_ROOT}/$2 -f
      RewriteRule ^/(f)/(.*) /t/$1 [R,L]
      RewriteCond %{DOCUMENT_ROOT}/$2 -d
      RewriteRule ^/(d)/(.*) /t/$1 [R,L]
      RewriteCond %{DOCUMENT_ROOT}/$2 -s
      RewriteRule ^/(s)/(.*) /t/$1 [R,L]
      RewriteCond %{DOCUMENT_ROOT}/$2 -l
      RewriteRule ^/(l)/(.*) /t/$1 [R,L]
      RewriteCond /$2 -U
      RewriteRule ^/(u)/(.*) /t/$1 [R,L]
      RewriteCond %{QUERY_STRING} (?:^|&)id=(\d+)
      RewriteCond %1::$1 ^(\d+)::\1$
      RewriteRule ^/same/(.*) /t/%1/%0? [R,L]
      RewriteCond expr "%{QUERY_STRING} =~ /^k=(.*)/ && -z %{HTTP:X-A}"
      RewriteRule ^/expr /t/%1? [R,L]
      RewriteRule ^/vars /t?%{REQUEST_METHOD},%{REQUEST_URI},%{REQUEST_FILENAME},%{SERVER_NAME},%{SERVER_PORT},%{HTTPS},%{REQUEST_SCHEME},%{REMOTE_ADDR},%{SERVER_PROTOCOL},%{IS_SUBREQ},%{NOPE},%{ENV:nope},\$1,%{THE_REQUEST} [R,L]
      <Location /private>
        Require all denied
      </Location>`),
    requests: [
      { host: 'WWW.site.test', target: '/x?y' },
      ...withHeaders(
        '/or',
        {},
        { 'X-A': '1' },
        { 'X-A': '2', 'X-B': 'yes' },
        { 'User-Agent': 'a bot' },
      ),
      ...withHeaders('/or?stay', { 'X-A': '1' }),
      ...['/int', '/lex', '/ge'].flatMap((path) =>
        withHeaders(path, { 'X-N': '9' }, { 'X-N': '11' }, { 'X-N': 'aa' }, { 'X-N': 'z' }),
      ),
      ...['f', 'd', 's', 'l', 'u'].flatMap((test) =>
        targets`a.html dir empty.txt link.html none private/`.map((name) => `/${test}/${name}`),
      ),
      ...targets`/empty /empty?x /same/7?id=7 /same/7?a&id=8 /expr?k=v /expr /vars/%41?q`,
    ],
  },
  'look values up in maps': {
    main: 'RewriteMap lower int:tolower',
    vhost: on(
      [
        'RewriteMap moved txt:@ROOT@/moved.txt',
        'RewriteMap upper int:toupper',
        'RewriteMap esc int:escape',
        'RewriteMap unesc int:unescape',
        'RewriteRule ^/m/(.*) /t/${moved:$1|${upper:$1}} [R,L]',
        'RewriteRule ^/e/(.*) /t/${esc:$1} [R,L,NE]',
        'RewriteRule ^/u/ /t/${unesc:%{QUERY_STRING}}? [R,L]',
        'RewriteRule ^/l/(.*) /t/${lower:$1}/${none:x|default} [R,L]',
      ].join('\n'),
    ),
    files: {
      'moved.txt': '# old new\nold new # why\r\nold second\n  indented no\ntab\there\nalone\n',
    },
    requests: targets`/m/old /m/tab /m/alone /m/indented /m/other /e/a%20b /u/?%41%42 /l/ABC`,
  },
  'stay in the main server': {
    main: on('RewriteRule ^/main /a.html [L]'),
    requests: ['/main'],
  },
  'are inherited when asked': {
    main: on('RewriteRule ^/(main|both) /a.html [L]'),
    vhost: 'RewriteOptions Inherit\nRewriteRule ^/both /b.html [L]',
    requests: ['/main', '/both'],
  },
  'are pushed down when asked': {
    main: on('RewriteOptions InheritDownBefore\nRewriteRule ^/(main|both) /a.html [L]'),
    vhost: on('RewriteRule ^/both /b.html [L]'),
    requests: ['/main', '/both'],
  },
  'need their engine on': {
    main: 'RewriteEngine On',
    vhost: 'RewriteRule ^/x /a.html',
    requests: ['/x'],
  },
  'also see the index that a directory leads to': {
    vhost: on(
      'RewriteRule ^/dir/index.html$ /b.html\nRewriteRule ^/index.html$ /x [R]\nRewriteRule ^/private/index - [F]',
    ),
    requests: targets`/dir/ / /private/`,
  },
})
