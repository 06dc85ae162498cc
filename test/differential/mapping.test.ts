import { differential, targets } from './differential.ts'

differential('Aliases, redirects and indexes', {
  'maps aliases by whole segments, first to last': {
    vhost: String.raw`
      Alias /o/deep @ROOT@/www/dir
      Alias /o @ROOT@/other
      Alias /o/x.txt @ROOT@/www/a.txt
      Alias /s/ @ROOT@/other/
      Alias /glued/ @ROOT@/other
      Alias /one @ROOT@/other/x.txt
      AliasMatch (?i)^/m/([[:alpha:]]+)\.(\w+)\z @ROOT@/other/$1.$2
      AliasMatch ^/all @ROOT@/other/index.html
      <Location /loc>
        Alias @ROOT@/other/x.txt
      </Location>`,
    requests: targets`/o /o/ /o/x.txt /o/deep/a.html /o//x.txt /ox.txt /s /s/ /s/x.txt /glued/x.txt /one /one/
      /one/more /M/x.txt /m/a.html /m/1.html /all/at/all /o/../a.html /loc /loc/more /o/deep`,
  },
  'tries every redirect before any alias, and the vhost before the main server': {
    main: 'Redirect /main http://main.test/m\nRedirect /both http://main.test/b\nAlias /ma @ROOT@/other\nRedirect /o/a.html /from-main',
    vhost: String.raw`
      Alias /o @ROOT@/other
      Redirect /o/x.txt http://to.test/x
      Redirect /both http://to.test/b
      Redirect permanent /p http://to.test/new
      Redirect seeother /s/ http://to.test/new/
      Redirect 307 /q http://to.test/?a=1
      Redirect gone /g
      Redirect 404 /a.html
      Redirect /local /dir/
      RedirectPermanent /rp https://to.test
      RedirectTemp /rt https://to.test/t
      RedirectMatch 301 ^/m/(.*)\.htm$ http://to.test/$1.html
      RedirectMatch ^/mq/(.*) /find?q=$1#top
      RedirectMatch 403 \.txt$
      RedirectMatch ^/bad/(.*) $1`,
    requests: targets`/main/x /both /ma/index.html /o/a.html /o/x.txt /o/index.html /p /p/ /p/a%20b?x=%20 /px /s /s/x
      /q /q?b=2 /q/x /g /g/x /a.html /local /local/x?y /rp /rp/x /rt /m/a%20b.htm /m/%c3%a9.htm?x=1 /mq/a%20b
      /mq/a?z=1 /a.txt /bad/x /p/%0d%0aX-Evil:1 /p/%25 /p/a%3fb`,
  },
  'redirects from sections': {
    vhost: String.raw`
      <Directory @ROOT@/www/dir>
        Redirect /dir/a.html http://to.test/a
        RedirectMatch gone \.txt$
      </Directory>
      <Location /whole>
        Redirect 301 http://to.test%{REQUEST_URI}
      </Location>
      <LocationMatch ^/n/(?<num>\d+)>
        Redirect /item/%{env:MATCH_NUM}
      </LocationMatch>
      <LocationMatch ^/u/(?<who>[^/]+)>
        Redirect /users/%{env:MATCH_WHO}?from=%20
      </LocationMatch>
      <Location /away>
        Redirect gone
      </Location>`,
    requests: targets`/dir/a.html /dir/b.txt /dir/ /a.txt /whole/x?y=1 /n/12 /n/x /away/x
      /u/a%20b /u/%c3%a9 /u/%2541 /whole/a%20b`,
  },
  'finds directory indexes': {
    vhost: String.raw`
      DirectoryIndex none.html b.txt
      DirectoryIndex index.html
      <Directory @ROOT@/www/bare>
        DirectoryIndex one.txt two.html /a.html
      </Directory>
      <Files one.txt>
        Require all denied
      </Files>
      <Directory @ROOT@/www/private>
        DirectoryIndex disabled
      </Directory>
      <Directory @ROOT@/www/errors>
        DirectoryIndex one.txt none.html
      </Directory>`,
    requests: targets`/ /dir/ /dir/sub/ /bare/ /bare/inner/ /private/ /errors/ /dir/?q`,
  },
  'lists directories without what is hidden or refused': {
    vhost: String.raw`
      <Directory @ROOT@/www>
        Options Indexes FollowSymLinks
        IndexIgnore *.css .d*
        DirectoryIndex none
      </Directory>
      <Directory @ROOT@/www/private>
        Require all denied
      </Directory>
      <Directory @ROOT@/www/dir>
        Options -Indexes
      </Directory>
      <Directory @ROOT@/www/dir/sub>
        Options +Indexes
      </Directory>`,
    files: { 'www/bare/<b>&"x.txt': 'markup' },
    requests: targets`/ /bare/ /bare/inner/ /dir/ /dir/sub/ /private/ /linked/`,
  },
  'falls back to one page': {
    vhost: String.raw`
      <Directory @ROOT@/www>
        FallbackResource /a.html
      </Directory>
      <Directory @ROOT@/www/dir>
        FallbackResource disabled
      </Directory>
      <Directory @ROOT@/www/private>
        FallbackResource /private/none.html
      </Directory>`,
    requests: [
      ...targets`/x /x/y/z?q=1 /x.css /b.html /b.html/x /bare/ /bare/x /dir/x /private/x`,
      'POST /x',
    ],
  },
  'lets a rewrite rule, and no other directive, answer in place of an error document': {
    vhost: `RewriteEngine On
      RewriteRule ^/to/forbidden - [F]
      RewriteRule ^/to/gone - [G]
      RewriteRule ^/to/away http://to.test/ [R=301]
      Redirect /to/alias http://to.test/
      ErrorDocument 410 /a.html
      ${['forbidden', 'gone', 'away', 'alias']
        .map((to) => `<Location /${to}>\nErrorDocument 404 /to/${to}\n</Location>`)
        .join('\n')}
      <LocationMatch ^/(to/)?loop>
        ErrorDocument 403 /to/loop
      </LocationMatch>
      RewriteRule ^/(to/)?loop - [F]`,
    requests: targets`/forbidden /gone /away /alias /loop`,
  },
  'sends error documents': {
    vhost: String.raw`
      ErrorDocument 404 /errors/404.html
      ErrorDocument 403 "Not for you: %{REQUEST_URI}"
      ErrorDocument 410 http://to.test/gone
      ErrorDocument 405 /errors/none.html
      ErrorDocument 301 /a.html
      Redirect gone /g
      Header set X-Success yes
      Header always set X-Always %{REDIRECT_STATUS}e
      <Location /private>
        Require all denied
      </Location>
      <Location /dir>
        ErrorDocument 404 default
      </Location>
      <Location /bare>
        ErrorDocument 403 /private/a.html
        ErrorDocument 404 word
      </Location>`,
    requests: [
      ...targets`/x /private/ /g /dir/x /bare/ /bare/x /errors/404.html /dir /a%2fb`,
      ...['HEAD /x', 'POST /x', 'PUT /a.html'],
      { target: '/x', headers: { Range: 'bytes=0-1' } },
      { target: '/x', headers: { 'If-None-Match': '*' } },
    ],
  },
  'builds the root from the host name': {
    vhost: 'VirtualDocumentRoot @ROOT@/hosts/%-1/%1.1/%2+\nAlias /o @ROOT@/other',
    files: {
      'hosts/test/a/b.test/index.html': 'a.b\n',
      'hosts/test/s/test/x.txt': 'site\n',
      'hosts/solo/s/_/x.txt': 'solo\n',
    },
    requests: ['a.b.test', 'Abc.B.test:81', 'site.test', 'solo', null].flatMap((host) =>
      ['/', '/x.txt', '/o/x.txt'].map((target) => ({ host, target })),
    ),
  },
  'takes ServerPath off the path': {
    vhost: 'ServerPath /p',
    requests: targets`/p /p/ /p/a.html /pa.html /p/dir /a.html`,
  },
})
