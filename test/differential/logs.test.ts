import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { generateConfig } from '../../server/apache/generate.ts'
import { importConfig } from '../../server/apache/import.ts'
import { describeWithApache, servableFolder, startApache } from '../support/apache.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startSites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'
import { plantTree } from './tree.ts'

const root = servableFolder()
const port = await unusedPort()
const app = await startUpstream((_, response) => {
  response.setHeader('Set-Cookie', ['a=1', 'b=2']).write('in two ')
  setTimeout(() => response.end('chunks'), 20)
})

const source = (logs: string) => String.raw`
Listen 127.0.0.1:${port}
ServerName main.test
LogFormat "main %v %U" shared
CustomLog ${logs}/main shared
GlobalLog ${logs}/global "%v %V %p"
ErrorLog ${logs}/main-error
<VirtualHost *:${port}>
  ServerName site.test
  ServerAlias alias.test
  DocumentRoot ${root}/www
  LogFormat "site %U" shared
  LogFormat "%h %l %u \"%r\" %>s %b"
  TransferLog ${logs}/transfer
  CustomLog ${logs}/nickname SHARED
  CustomLog ${logs}/stock referer
  CustomLog ${logs}/unknown no_such_nickname
  CustomLog ${logs}/request "%a %{c}a %A %m %<m %U %>U %q %H %{local}p %I %k %X"
  CustomLog ${logs}/response "%s %>s %B %f %{Content-Type}o %{X-Out}o %{Set-Cookie}o %{None}o"
  CustomLog ${logs}/headers "\"%{Referer}i\" \"%{user-agent}i\" %{X-In}i %{constructor}i %{id}C %{QUIET}e"
  CustomLog ${logs}/statuses "%404,403{Host}i %!200m 100%% a\tb\\\\c é %{x}n"
  CustomLog ${logs}/times "%t|%{%F %T %a %A %b %B %j %D %I%p %z}t|%{sec}t %{end:msec_frac}t %T"
  SetEnvIf Request_URI ^/(quiet|moved) QUIET=yes
  CustomLog ${logs}/if-set "%U" env=QUIET
  CustomLog ${logs}/if-unset "%U" env=!QUIET
  CustomLog ${logs}/if-true "%U" "expr=%{REQUEST_STATUS} -ge 400 && %{REQUEST_METHOD} == 'GET'"
  ErrorLog ${logs}/error
  LogLevel warn core:info
  RemoteIPHeader X-Forwarded-For
  RequestHeader set X-In changed
  Header always set X-Out "a \"b\""
  ErrorDocument 401 "Sign in"
  ErrorDocument 403 "No"
  ErrorDocument 404 /404.html
  ProxyPass /app ${app.url}
  <Directory ${root}/www>
    RewriteEngine On
    RewriteRule ^moved /page.html
  </Directory>
  <Location /private>
    AuthType Basic
    AuthName Private
    AuthUserFile ${root}/passwords
    Require user ada
  </Location>
  <Location /denied>
    Require all denied
  </Location>
  <Location /ordered>
    Order allow,deny
  </Location>
  <Location /denied-quietly>
    Require all denied
    LogLevel crit
  </Location>
</VirtualHost>
<VirtualHost *:${port}>
  ServerName plain.test:81
  DocumentRoot ${root}/www
  LogFormat "plain %U" shared
  <Location /denied>
    Require all denied
  </Location>
</VirtualHost>
`

const as = (login: string) => ({
  target: '/private/page.html?q',
  headers: { Authorization: `Basic ${Buffer.from(login, 'latin1').toString('base64')}` },
})

const requests = [
  { target: '/' },
  { target: '/page.html?a="b"\\c', host: 'Alias.test:8' },
  { target: '/page.html?', method: 'HEAD', host: null },
  { target: '/page.html', headers: { Range: 'bytes=1-2', Cookie: 'x=1; id = a"b ; y=2' } },
  { target: '/page.html', headers: { 'X-Forwarded-For': '8.8.8.8', Referer: '' } },
  {
    target: '/%3Cb%3E%0a%1b%c3%a9',
    headers: { 'User-Agent': '<i>"\\\t\xe9', Referer: 'a"\\\xe9' },
  },
  { target: '/missing', method: 'POST', body: 'x=1' },
  { target: '/page.html/more' },
  { target: '/quiet' },
  { target: '/moved?x' },
  { target: '/app' },
  { target: '/private/page.html' },
  ...[
    'ada:secret',
    'ada:wrong',
    'bob:secret',
    '\x1b"\xe9:x',
    ':x',
    'x\n[] [a-b] [client 8.8.8.8] user y not found:x',
  ].map(as),
  { target: '/private/', headers: { Authorization: 'Bearer x' } },
  ...['/denied', '/ordered', '/denied-quietly', '/.htpasswd'].map((target) => ({ target })),
  ...['/missing', '/denied'].map((target) => ({ target, host: 'plain.test' })),
]

/** Each log's lines, less what changes from run to run. Apache's processes write in any order. */
async function logsOf(name: string, start: (config: string) => Promise<() => Promise<void>>) {
  const folder = join(root, name)
  mkdirSync(folder)
  chmodSync(folder, 0o777)
  const stop = await start(source(folder))
  for (const request of requests) await rawRequest({ host: 'site.test', ...request, port })
  await stop()
  const entries = readdirSync(folder).map((file) => {
    const lines = readFileSync(join(folder, file), 'latin1').split('\n').slice(0, -1)
    if (file === 'times') return [file, [...new Set(lines.map(shapeOf))]]
    if (!file.endsWith('error')) return [file, lines.sort()]
    const ofRequests = lines.filter((line) => line.includes('[client '))
    return [file, ofRequests.map(steadyError).sort()]
  })
  return Object.fromEntries(entries)
}

const read = async (text: string) => (await importConfig({ text }, { dialect: '2.4' })).config

const shapeOf = (line: string) => line.replace(/\d/g, '0')

const steadyError = (line: string) =>
  line
    .replace(/^\[.*?\]/, shapeOf)
    .replace(/\[pid \d+(:tid \d+)?\]/, '[pid 1]')
    .replace(/:\d+\]/, ':1]')

describeWithApache('logs, as Apache writes them for the export', () => {
  let apache, hostyard
  beforeAll(async () => {
    // The SHA-1 of "secret".
    const hash = '{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ='
    plantTree(root, {
      'www/index.html': 'home',
      'www/page.html': 'a page',
      'www/404.html': 'not here',
      'www/private/page.html': 'private',
      passwords: `ada:${hash}\nbob:${hash}\n`,
    })
    apache = await logsOf('apache', async (text) => {
      return (await startApache({ config: generateConfig(await read(text)) })).stop
    })
    hostyard = await logsOf('hostyard', async (text) => {
      const { listeners, main, vhosts } = await read(text)
      const sites = await startSites()
      await sites.apply({ listeners, main, put: vhosts })
      return sites.stop
    })
  }, 120_000)
  afterAll(() => {
    app.stop()
    rmSync(root, { recursive: true })
  })

  const files = `main global transfer nickname stock unknown request response headers statuses times
    if-set if-unset if-true error main-error`
  it.each(files.split(/\s+/))('writes the same lines to %s', (file) => {
    expect(apache[file].length).toBeGreaterThan(0)
    expect(hostyard[file]).toEqual(apache[file])
  })

  it('reads the formats that the export adds for Apache back as no directives', async () => {
    const exported = generateConfig(await read(source(root)))
    expect(exported).toContain(' vhost_combined\n')
    expect(generateConfig(await read(exported))).toBe(exported)
  })

  it('gives fail2ban the client of each refusal, and never one that a request names', () => {
    // What the apache-auth filter asks of a line, once it has taken out the date.
    const failure =
      /^\[.*?\] \[\S+:\S+\] \[pid \d+\] \[client (\S+):\d+\] AH\d+: (client (denied by server|used wrong)|user .* (auth\w+ failure|not found))/
    const clients = hostyard.error.flatMap((line) => failure.exec(line)?.[1] ?? [])
    expect(clients).toEqual(Array(9).fill('127.0.0.1'))
  })
})
