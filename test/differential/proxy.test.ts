import { once } from 'node:events'
import { chmodSync, rmSync } from 'node:fs'
import { createServer, type RequestListener } from 'node:http'
import { text } from 'node:stream/consumers'
import { afterAll } from 'vitest'
import { servableFolder } from '../support/apache.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'
import { differential, targets, withHeaders, type Scenario } from './differential.ts'

/** These two are Hostyard's own, or say only how a connection is kept. */
const UNCOMPARED = /^(connection|cdn-loop)$/

/** Says what it was asked. `X-Status` and `X-Send` set its status and one header. */
const echo: RequestListener = async (incoming, response) => {
  const { method, url, headers } = incoming
  if (url?.endsWith('/silent')) return
  const seen = Object.entries(headers).filter(([name]) => !UNCOMPARED.test(name))
  const [, name, value] = /^(.+?): (.*)$/.exec(String(headers['x-send'])) ?? []
  response.setHeader('Content-Type', 'text/plain')
  if (name) response.setHeader(name, value)
  response.statusCode = Number(headers['x-status'] ?? 200)
  response.end(JSON.stringify([method, url, seen.sort(), await text(incoming)]))
}

const [one, two] = [await startUpstream(echo), await startUpstream(echo)]
const [UP, OTHER, DEAD] = [one.url, two.url, `http://127.0.0.1:${await unusedPort()}`]
const folder = servableFolder()
const SOCKET = `${folder}/app.sock`
const onSocket = createServer(echo)
await once(onSocket.listen(SOCKET), 'listening')
chmodSync(SOCKET, 0o777)

afterAll(() => {
  one.stop()
  two.stop()
  onSocket.close().closeAllConnections()
  rmSync(folder, { recursive: true })
})

const MODULES = `proxy proxy_http proxy_connect proxy_balancer proxy_hcheck slotmem_shm ssl
  lbmethod_byrequests lbmethod_bybusyness`

function scenario(vhost: string, requests: Scenario['requests'], more = {}): Scenario {
  return { vhost, requests, modules: MODULES.split(/\s+/).map((name) => `mod_${name}`), ...more }
}

const SPELLINGS = targets`
  /app /app/ /app/x /appx /app//x /app/x//y /app/./x /app/y/../x /app/%2e%2e/app/x /app/%61 /%61pp/x
  /app/a%20b /app/%c3%a9 /app/%C3%A9 /app/a%3fb /app/a%23b /app/a%25b /app/a%2541 /app/a%2fb
  /app/a+b;c=d,e:f@g&h /app/a%3Bb%2B /app/~$!*'() /app/[a]{b}|^"<>\ /app/x? /app/x?a=%2f&b=%20+é
  /app/x??y /app/%zz /app/%00 /app/a%0d%0ab`

const sending = (header: string, target = '/app/', ...values: string[]) =>
  withHeaders(target, ...values.map((value) => ({ 'X-Send': `${header}: ${value}` })))

const cookies = (...values: string[]) => withHeaders('/x', ...values.map((Cookie) => ({ Cookie })))

differential('the proxy', {
  'spells paths for the upstream': scenario(`ProxyPass /app/ ${UP}/base/`, SPELLINGS),
  'with no final slashes': scenario(`ProxyPass /app ${UP}`, [...SPELLINGS, '/app?x']),
  'with nocanon': scenario(`AllowEncodedSlashes On\nProxyPass /app/ ${UP}/ nocanon`, SPELLINGS),
  'with encoded slashes decoded': scenario(
    `AllowEncodedSlashes On\nProxyPass /app/ ${UP}/`,
    targets`/app/a%2fb /app/a%252fb`,
  ),
  'with encoded slashes kept': scenario(
    `AllowEncodedSlashes NoDecode\nProxyPass /app/ ${UP}/`,
    targets`/app/a%2fb /app/a%2Fb /app/a%252fb /app/a%20b`,
  ),
  'by a pattern': scenario(`ProxyPassMatch ^/app/(.*)$ ${UP}/m/$1`, SPELLINGS),
  'by a pattern, with nocanon': scenario(
    `ProxyPassMatch ^/app/(.*)$ ${UP}/m/$1 nocanon`,
    SPELLINGS,
  ),
  'by a pattern with no back-reference': scenario(
    `ProxyPassMatch \\.txt$ !\nProxyPassMatch ^/app ${UP}`,
    targets`/app/x /app/a%20b?c /app/x.txt`,
  ),
  'by a rewrite rule': scenario(
    `RewriteEngine On\nRewriteRule ^/app/(.*) ${UP}/r/$1 [P]`,
    SPELLINGS,
  ),
  "by a directory's rewrite rule": scenario(
    `<Directory @ROOT@/www>\nRewriteEngine On\nRewriteRule ^app/(.*) ${UP}/r/$1?z=1 [P,QSA]\n</Directory>`,
    targets`/app/x /app/x/y?a=b /app/a%20b /app/%c3%a9`,
  ),
  'with exceptions, in order': scenario(
    `ProxyPass /a/keep !\nProxyPass /a ${UP}/a\nProxyPass /a/late ${OTHER}/
    SetEnvIf Request_URI ^/a/own no-proxy
    <Location /b>\nProxyPass ${OTHER}/b\n</Location>
    <Location /b/keep>\nProxyPass !\n</Location>
    <LocationMatch ^/c/(.*)>\nProxyPassMatch ${UP}/$1\n</LocationMatch>`,
    targets`/a/x /a/keep /a/keep/x /a/keeper /a/late /a/own /b /b/x /b/keep /c/d`,
  ),
  'by a handler': scenario(
    `<Location /app>\nSetHandler "proxy:${UP}/h"\n</Location>`,
    targets`/app /app?x=y`,
    { files: { 'www/app': 'source' } },
  ),
  'to a Unix socket': scenario(
    `ProxyPass /app/ unix:${SOCKET}|http://inside/base/
    ProxyPassReverse /app/ http://inside/base/
    RewriteEngine On\nRewriteRule ^/r/(.*) unix:${SOCKET}|http://ruled/$1 [P,NE]`,
    ['/app/a%20b?c', '/r/x', ...sending('Location', '/app/', 'http://inside/base/next')],
  ),
  'maps nothing back where ProxyPassReverse names the socket': scenario(
    `ProxyPass /app/ unix:${SOCKET}|http://inside/\nProxyPassReverse /app/ unix:${SOCKET}|http://inside/`,
    sending('Location', '/app/', 'http://inside/next'),
  ),
  'passes a TRACE on': scenario(`ProxyPass /app/ ${UP}/`, ['TRACE /app/x']),
  'unless that is off': scenario(`TraceEnable Off\nProxyPass /app/ ${UP}/`, ['TRACE /app/x']),
  'to a ws:// URL with no upgrade': scenario(`ProxyPass /app/ ${UP.replace('http', 'ws')}/`, [
    '/app/x',
  ]),
  'with variables': scenario(
    `ProxyPassInterpolateEnv On\nSetEnvIf X-Part (.+) part=$1
    ProxyPass /app/ ${UP}/\${part}/ interpolate`,
    withHeaders('/app/x', { 'X-Part': 'p' }),
  ),
  'guarded by Proxy sections': scenario(
    `ProxyPass /app/ ${UP}/
    <Proxy ${UP}/secret>\nRequire all denied\n</Proxy>
    <Proxy "${UP}/a b">\nRequire all denied\n</Proxy>
    <ProxyMatch \\.bak$>\nRequire all denied\n</ProxyMatch>
    <Proxy *>\nHeader set X-Proxied yes\n</Proxy>`,
    targets`/app/open /app/secret /app/secret/x /app/secrets /app/%73ecret /app/a%20b /app/x.bak`,
  ),
  'tells the upstream of the client': scenario(
    `ProxyPass / ${UP}/\nRequestHeader set X-Forwarded-Proto http
    <Location /kept>\nProxyPreserveHost On\n</Location>
    <Location /bare>\nProxyAddHeaders Off\n</Location>`,
    ['/', '/kept', '/bare'].flatMap((target) => [
      { target, host: 'Site.test:81' },
      { target, host: null },
      { target, method: 'POST', body: 'a=b' },
      ...withHeaders(
        target,
        { 'X-Forwarded-For': '192.0.2.1', 'X-Forwarded-Host': 'a', 'X-Forwarded-Server': 'b' },
        { Connection: 'X-Hop', 'X-Hop': '1', 'Keep-Alive': '5', TE: 'gzip', Upgrade: 'websocket' },
      ),
    ]),
  ),
  ...Object.fromEntries(
    ['On', 'Off', 'Block'].map((mode) => [
      `with ProxyVia ${mode}`,
      scenario(`ProxyVia ${mode}\nProxyPass / ${UP}/\nHeader set X-Via "expr=%{resp:Via}"`, [
        { host: 'site.test:81' },
        ...withHeaders('/', { Via: '1.0 far', 'X-Send': 'Via: 1.1 in' }),
      ]),
    ]),
  ),
  'maps redirects back': scenario(
    `ProxyPass /app/ ${UP}/base/\nProxyPassReverse /app/ ${UP}/base/
    ProxyPassReverse https://other.test/o/ http://named.test/
    <Location /in/>\nProxyPass ${UP}/\nProxyPassReverse /deep/\n</Location>`,
    [
      ...sending('Location', '/app/', `${UP}/base/x?y`, `${UP}/else`, '/base/x', `${UP}/BASE/x`),
      ...sending('Location', '/app/', 'http://named.test/n', 'HTTP://NAMED.test/n'),
      ...sending('Location', '/in/', 'http://any.test/deep/x', '/deep/x', 'http://any.test/x'),
    ],
  ),
  'maps cookies back': scenario(
    `ProxyPass /app/ ${UP}/
    ProxyPassReverseCookieDomain inside.test site.test\nProxyPassReverseCookiePath /base /app`,
    sending(
      'Set-Cookie',
      '/app/',
      'a=1; Domain=inside.test; Path=/base',
      'a=1; path=/base/deep; domain=INSIDE.test; HttpOnly',
      'a=1; Domain=.inside.test; Path=/other',
      'a=1;Path=/basement',
      'a=1',
    ),
  ),
  'replaces error pages': scenario(
    `ProxyPass /f.txt !\nProxyPass / ${UP}/\nErrorDocument 404 "Not here"\nErrorDocument 500 /f.txt
    <Location /all>\nProxyErrorOverride On\n</Location>
    <Location /some>\nProxyErrorOverride On 500\n</Location>`,
    ['/none', '/all', '/some'].flatMap((target) =>
      ['302', '401', '404', '500'].map((status) => ({
        target,
        headers: { 'X-Status': status, 'X-Send': 'WWW-Authenticate: Basic realm="in"' },
      })),
    ),
    { files: { 'www/f.txt': 'Sorry' } },
  ),
  'fails for one path alone': scenario(
    `ProxyPass /dead/ ${DEAD}/\nProxyPass /slow/ ${OTHER}/ timeout=1
    ProxyPass /gone/ unix:${folder}/none|http://gone/
    ProxyPass /secure/ ${UP.replace('http', 'https')}/\nProxyPass /empty/ balancer://empty/
    ProxyPass / ${UP}/\nProxyTimeout 1`,
    targets`/dead/ /slow/silent /gone/ /secure/ /empty/ /silent /`,
  ),
  'through a balancer': scenario(
    `<Proxy balancer://app>
    BalancerMember ${DEAD} route=dead\nBalancerMember ${UP}/base route=one
    BalancerMember ${OTHER}/two route=two status=+H\nBalancerMember ${OTHER}/off route=off status=+D
    BalancerMember ${OTHER}/old route=old status=+N\nBalancerMember ${OTHER}/m route=m redirect=old status=D
    ProxySet stickysession=ROUTE|route lbmethod=bybusyness\n</Proxy>
    ProxyPass / balancer://app/\nProxyPassReverse / balancer://app/
    Header add Set-Cookie "ROUTE=.%{BALANCER_WORKER_ROUTE}e" env=BALANCER_ROUTE_CHANGED`,
    [
      ...targets`/x /a%20b?c /x?route=s.two /x;route=s.old`,
      { target: '/x', method: 'POST', body: 'a=b' },
      ...cookies('ROUTE=.one', 'a=b; ROUTE=s.two; c=d', 'ROUTE=two', 'XROUTE=.two', 'ROUTE=.off'),
      ...cookies('ROUTE=.old', 'ROUTE=.m', 'ROUTE=.dead', 'ROUTE=.none'),
      ...sending('Location', '/x', `${UP}/base/y`, `${OTHER}/two/y`, `${UP}/y`),
    ],
  ),
  'through a balancer that keeps sessions in place': scenario(
    `BalancerMember balancer://app ${DEAD} route=dead\nBalancerMember balancer://app ${UP}/ route=one
    ProxyHCExpr up {hc('body') !~ /Under maintenance/}\nProxyHCTemplate get hcmethod=GET hcexpr=up
    BalancerMember balancer://app ${OTHER} lbset=1 hctemplate=get
    ProxyPass / balancer://app/ stickysession=ROUTE nofailover=On`,
    cookies('ROUTE=.dead', 'ROUTE=.one', 'a=b'),
  ),
  'forwards for a client': scenario(
    `ProxyRequests On\nAllowCONNECT ${DEAD.split(':')[2]}\nProxyBlock 127.0.0.2
    <Proxy *>\nRequire ip 127.0.0.1\n</Proxy>\n<Proxy ${UP}/secret>\nRequire all denied\n</Proxy>`,
    [
      ...['/a%20b?c', '/%61%7e%c3%a9', '/a%2fb', '/a/../b', '/secret', '/%zz'].map((p) => UP + p),
      `http://127.0.0.2:${one.port}/`,
      { target: `${UP}/`, client: '127.0.0.3' },
      ...[UP, DEAD].map((url) => `CONNECT ${url.slice('http://'.length)}`),
      { method: 'CONNECT', target: DEAD.slice('http://'.length), client: '127.0.0.3' },
    ],
  ),
})
