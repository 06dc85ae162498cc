import { existsSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { withToken, type Call } from './logins.ts'

let hostyard: Hostyard
let editor: Call
let viewer: Call
let port: number
let top: string

/** Fills in the editors' folder, one beside it, and the data directory. */
const fill = (text: string) =>
  text.replace(
    /IN|OUT|DATA/g,
    (name) => `${top}/${{ IN: 'www', OUT: 'private', DATA: 'data' }[name]}`,
  )
const config = (body: string) =>
  `Listen 127.0.0.1:${port}\nServerRoot ${top}\n
<VirtualHost *:${port}>\nServerName a.test\n${fill(body)}\n</VirtualHost>\n`
const put = (call: Call, body: string) => call('PUT', '/config/apache', config(body))
const get = (target: string, more = {}) => rawRequest({ port, host: 'a.test', target, ...more })
const siteId = async () => (await viewer('GET', '/vhosts')).body.items[0].id

beforeAll(async () => {
  hostyard = await Hostyard.start()
  top = hostyard.folder
  port = await unusedPort()
  hostyard.root('www/site')
  for (const folder of ['private', 'www-private']) hostyard.file(`${folder}/secret`, 'secret')
  symlinkSync(join(top, 'private'), join(top, 'www/link'))
  symlinkSync(join(top, 'private/new.log'), join(top, 'www/dangling.log'))
  editor = await withToken(hostyard, 'editor')
  viewer = await withToken(hostyard, 'viewer')
  await hostyard.load(config(''))
  expect((await put(editor, 'DocumentRoot IN')).body.detail).toContain('no folder yet')
  expect((await hostyard.cli(['folder', 'allow', fill('IN')])).status).toBe(0)
})
beforeEach(() => hostyard.load(config('DocumentRoot IN/site')))
afterAll(() => hostyard.stop())

it.each([
  'DocumentRoot OUT',
  'DocumentRoot private',
  'DocumentRoot IN/../private',
  'DocumentRoot IN-private',
  'DocumentRoot IN/link',
  'DocumentRoot IN/link/not-yet',
  'Alias /a OUT',
  'Alias /a IN/../private',
  'Alias /a/ IN',
  'AliasMatch ^/a(.*) IN$1',
  'AliasMatch ^/a(.*) $1',
  'ScriptAlias /cgi/ OUT/',
  '<Location /a>\nAlias %{HTTP:X}\n</Location>',
  'VirtualDocumentRoot IN%1',
  'VirtualDocumentRoot OUT/%0',
  'RewriteRule ^/a OUT/secret',
  'RewriteRule ^/a(.*) IN$1',
  'RewriteRule ^/a %{DOCUMENT_ROOT}/../../private/secret',
  'RewriteRule ^/a(.*) $1 [UnsafePrefixStat]',
  'RewriteRule ^/a %{HTTP:X} [P]',
  'RewriteRule ^/a - [H=%{HTTP:X}]',
  'RewriteMap m txt:OUT/secret',
  'RewriteMap m prg:OUT/secret',
  'RewriteCond OUT/secret -f\nRewriteRule ^ - [F]',
  'RewriteCond %{HTTP:X} -f\nRewriteRule ^ - [F]',
  `<If "-f 'OUT/secret'">\nRequire all denied\n</If>`,
  `<If "true&&-f 'IN/a' . %{HTTP:X}">\nRequire all denied\n</If>`,
  'Header set X "expr=%{filesize:OUT/secret}"',
  'CustomLog OUT/a.log common',
  'CustomLog IN/dangling.log common',
  'CustomLog IN/site/.htaccess common',
  'CustomLog "|program" common',
  'ErrorLog DATA/logs/error.log',
  'ErrorLog DATA/hostyard.db',
  '<Location />\nAuthUserFile OUT/secret\n</Location>',
  '<Location />\nAuthGroupFile DATA/hostyard.db\n</Location>',
  'SSLCertificateKeyFile OUT/secret',
  'SSLCertificateKeyFile DATA/certificates/_local-authority.pem',
  'SSLProxyCACertificateFile OUT/secret',
  'CacheRoot OUT',
  'ProxyPass / unix:OUT/app.sock|http://app/',
  'ProxyPassMatch ^/(.*) unix:IN/$1|http://app/',
  '<Proxy balancer://b>\nBalancerMember unix:OUT/app.sock|http://app\n</Proxy>',
  'SetHandler proxy:unix:OUT/app.sock|fcgi://localhost',
  'SetHandler proxy:%{HTTP:X}',
  'SetEnv PHP_VALUE auto_prepend_file=secret',
  '<Directory IN>\nAllowOverride All\n</Directory>',
  '<IfFile IN/later>\nDocumentRoot IN\nAlias /a OUT\n</IfFile>',
  'Include OUT/secret',
])('refuses an editor %j', async (body) => {
  const before = await hostyard.export()
  expect((await put(editor, body)).body).toMatchObject({ status: 403, code: 'forbidden' })
  expect(await hostyard.export()).toBe(before)
})

it('refuses FastCGI over TCP, a new ServerRoot, and a path in a branch that is false here', async () => {
  expect((await put(editor, `ProxyPass / fcgi://127.0.0.1:${port}/`)).status).toBe(403)
  const patch = (path: string, directives: unknown[]) => editor('PATCH', path, { directives })
  expect((await patch('/main', [{ name: 'ServerRoot', args: [fill('IN')] }])).status).toBe(403)
  expect((await patch('/main', [])).status).toBe(403)
  const children = [{ name: 'SSLCertificateFile', args: ['secret'] }]
  const branch = { name: 'IfDefine', args: ['LATER'], children }
  expect((await patch(`/vhosts/${await siteId()}`, [branch])).body.errors).toMatchObject([
    { field: 'directives.0.children.0' },
  ])
})

it('lets an editor use the folders, and the files that Hostyard keeps for sites', async () => {
  const body = `DocumentRoot www/site
    Alias /a/ IN/site/
    AliasMatch ^/m/(.*) IN/$1
    CustomLog IN/access.log common
    ErrorLog DATA/logs/a.log
    CacheRoot IN/cache
    SSLCertificateFile DATA/certificates/a.test/fullchain.pem
    ProxyPass /app unix:IN/app.sock|http://app/
    RewriteEngine On
    RewriteCond %{DOCUMENT_ROOT}%{REQUEST_URI} !-f
    RewriteRule ^/old/(.*) /index.html?$1
    RewriteRule ^/disk/(.*) IN/site/$1
    <Directory IN/site/app>
      AllowOverride None
      AuthUserFile DATA/passwords/staff.htpasswd
      RewriteCond %{REQUEST_FILENAME} !-f
      RewriteRule . index.html
    </Directory>`
  expect((await put(editor, body)).body).toMatchObject({ changed: true })
  expect((await get('/disk/index.html')).body).toBe('www/site')
})

it('lets an editor keep what an admin named, but not change or reuse it', async () => {
  const admins = 'DocumentRoot OUT\nSSLCertificateKeyFile OUT/secret\nAlias /a OUT/a'
  await hostyard.load(config(admins))
  expect((await put(editor, `Header set X y\n${admins}`)).status).toBe(200)
  expect((await put(editor, `${admins}\nAlias /k OUT/secret`)).body.errors).toMatchObject([
    { line: 9 },
  ])
  const clone = { addresses: ['*:80'], documentRoot: fill('OUT') }
  expect((await editor('POST', '/vhosts', clone)).body.errors[0].field).toBe('documentRoot')
})

it('holds on every way to write or to preview', async () => {
  const id = await siteId()
  const patch = { documentRoot: fill('OUT') }
  const edits = [{ kind: 'update', id, patch }]
  const { revision } = (await hostyard.call('POST', '/changes', { edits })).body
  await hostyard.load(config('DocumentRoot IN/site'))
  const admins = (await hostyard.call('POST', '/drafts', { edits })).body
  const own = (await editor('POST', '/drafts', {})).body
  const text = fill('<VirtualHost *:80>\nDocumentRoot OUT\n</VirtualHost>')
  const request = { ip: '127.0.0.1', port, host: 'a.test', target: '/secret' }
  const certificate = { certificateFile: fill('OUT/secret'), keyFile: fill('OUT/secret') }
  const calls: [Call, ...Parameters<Call>][] = [
    [editor, 'PATCH', `/vhosts/${id}`, patch],
    [editor, 'PATCH', `/vhosts/${id}?dryRun`, patch],
    [editor, 'PATCH', '/main', patch],
    [editor, 'POST', '/vhosts', { addresses: ['*:80'], enabled: false, ...patch }],
    [editor, 'PUT', `/vhosts/${id}/apache`, text],
    [editor, 'PUT', `/vhosts/${id}/https?dryRun`, { enabled: true, certificate }],
    [editor, 'POST', '/changes?force', { edits }],
    [editor, 'POST', '/import', { config: { text } }],
    [editor, 'POST', '/drafts', { edits }],
    [editor, 'POST', '/drafts', { edits: [{ ...edits[0], baseRevision: 1 }] }],
    [editor, 'POST', `/drafts/${own.id}/edits`, { edits }],
    [editor, 'POST', `/drafts/${admins.id}/apply`],
    [editor, 'POST', `/revisions/${revision}/rollback`],
    [editor, 'POST', '/folders', { folders: [fill('OUT/made')] }],
    [editor, 'POST', '/folders', { folders: [fill('IN/link/made')] }],
    [
      editor,
      'POST',
      '/folders',
      { folders: [], pages: [{ path: fill('OUT/made.html'), html: '' }] },
    ],
    [
      editor,
      'POST',
      '/folders',
      { folders: [], pages: [{ path: fill('IN/link/a.html'), html: '' }] },
    ],
    [viewer, 'POST', '/preview', { ...request, edits }],
    [viewer, 'POST', '/trace', { request, config: { text } }],
    [viewer, 'POST', '/check', { edits }],
    [viewer, 'POST', '/pins/test', { edits }],
    [viewer, 'POST', '/text/parse', { text }],
  ]
  for (const [call, ...args] of calls) {
    expect((await call(...args)).body.detail, args.join(' ')).toMatch(/Editors may use/)
  }
  const pages = [{ path: fill('IN/.htaccess'), html: '' }]
  expect((await editor('POST', '/folders', { folders: [], pages })).body.detail).toMatch(
    /end in \.html/,
  )
  expect(existsSync(fill('OUT/made'))).toBe(false)
  expect((await editor('POST', '/folders', { folders: [fill('IN/made')] })).status).toBe(200)
})

it('lets an editor use every template but those that run scripts', async () => {
  const refused = []
  for (const { id, parameters } of (await editor('GET', '/templates')).body.items) {
    const folders = parameters.filter(({ type }) => type === 'folder')
    const values = Object.fromEntries(folders.map(({ name }) => [name, fill('IN/new')]))
    const { edits } = (await editor('POST', `/templates/${id}/plan`, { values })).body
    const { status } = await editor('POST', '/check', { edits })
    if (status !== 200) refused.push({ id, php: parameters.some(({ type }) => type === 'fastcgi') })
  }
  expect(refused.filter(({ php }) => !php)).toEqual([])
  expect(refused.length).toBeGreaterThan(0)
})

it('follows no symlink, capture or variable out of a folder as it serves', async () => {
  symlinkSync(fill('OUT/secret'), fill('IN/site/later'))
  symlinkSync(fill('IN/site/index.html'), fill('IN/site/near'))
  const body = `DocumentRoot IN/site
    RewriteEngine On
    RewriteCond IN/%{HTTP:X} -f
    RewriteRule ^/test - [G]
    RewriteRule ^/in IN/%{HTTP:X} [L]
    RewriteRule ^/root %{DOCUMENT_ROOT}/%{HTTP:X} [L]
    RewriteRule ^/any(.*) /$1 [L]`
  expect((await put(editor, body)).status).toBe(200)
  const status = async (target: string, X = '') => (await get(target, { headers: { X } })).status
  expect([await status('/near'), await status('/later')]).toEqual([200, 403])
  expect(await status('/in', 'site/index.html')).toBe(200)
  expect(await status('/in', '../private/secret')).toBe(403)
  expect(await status('/root', '../../private/secret')).toBe(403)
  expect(await status(fill('/anyOUT/secret'))).toBe(404)
  expect(await status('/test', 'site/index.html')).toBe(410)
  expect(await status('/test', '../private/secret')).toBe(404)

  expect((await put(editor, 'VirtualDocumentRoot IN/%0.2%0.2/private')).status).toBe(200)
  expect(await status('/secret')).toBe(403)
})

it('keeps the data directory from editors, even inside their folder', async () => {
  const allow = (folder: string) => hostyard.call('PUT', '/editor-folders', { folders: [folder] })
  expect((await allow(hostyard.dataDir)).status).toBe(422)
  await allow(top)
  const answer = await put(editor, 'RewriteMap m txt:DATA/hostyard.db')
  await allow(fill('IN'))
  expect(answer.body.detail).toContain('in the data directory')
})

it("refuses everyone a rule to this server's control socket", async () => {
  const rule = 'ProxyPass / unix:DATA/control.sock|http://localhost/'
  expect((await put(hostyard.call.bind(hostyard), rule)).body).toMatchObject({
    status: 422,
    errors: [{ line: 6 }],
  })
  await hostyard.load(
    config(`ProxyPass /link unix:OUT/later.sock|http://localhost/api/v1
    RewriteEngine On
    RewriteRule ^/built %{HTTP:X} [P,NE]`),
  )
  symlinkSync(fill('DATA/control.sock'), fill('OUT/later.sock'))
  await expect.poll(async () => (await get('/link/status')).status).toBe(503)
  const cutShort = `${fill('DATA/control.sock').padStart(107, '/')}-and-more`
  for (const socket of [fill('DATA/control.sock'), `//${cutShort}`]) {
    const headers = { X: `unix:${socket}|http://localhost/api/v1/status` }
    expect((await get('/built', { headers })).status).toBe(503)
  }
})

it('refuses a file as a folder, and says when a folder is missing', async () => {
  const file = hostyard.file('plain.txt', '')
  expect((await hostyard.cli(['folder', 'allow', file])).stderr).toContain('is a file')
  expect((await hostyard.cli(['folder', 'allow', `${file}-not`])).stderr).toContain("doesn't exist")
})
