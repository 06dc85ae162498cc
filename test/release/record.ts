import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { TOTP } from 'otpauth'
import { create } from 'tar'
import { FOLDER, HTTP_PORT, HTTPS_PORT, PASSWORD, UPSTREAM_PORT, writeSites } from './sites.ts'
import { commandLines, routeLines } from './surface.ts'

// Usage: record.ts CHECKOUT OUTPUT. Uses a built release as its owner would, and keeps what it made.

const [bin, output] = [resolve(process.argv[2], 'bin/hostyard.js'), resolve(process.argv[3])]
const [data, admin] = [`${FOLDER}/data`, 'http://127.0.0.1:19090']
const cli = (args: string, input = '') =>
  execFileSync(process.execPath, [bin, ...args.split(' '), '--data', data], {
    encoding: 'utf8',
    input,
  }).trim()

mkdirSync(FOLDER)
writeSites(FOLDER)
const site = (name: string, body: string) =>
  `<VirtualHost *:${HTTP_PORT}>\nServerName ${name}\n${body}\n</VirtualHost>`
const config = `Listen 127.0.0.1:${HTTP_PORT}
ServerName main.test
${site(
  'static.test',
  `ServerAlias www.static.test *.static.test
  DocumentRoot ${FOLDER}/www/static
  # Moved in the spring: «größer»
  Redirect permanent /old /new
  RewriteEngine On
  RewriteCond %{QUERY_STRING} ^id=(\\d+)$
  RewriteRule ^/item$ /items/%1? [R=302,L]
  Header set X-Price "5 $ or \\"less\\""
  CustomLog ${data}/logs/static.log combined
  Mystery on`,
)}
${site(
  'app.test',
  `ProxyPass / http://127.0.0.1:${UPSTREAM_PORT}/
  ProxyPassReverse / http://127.0.0.1:${UPSTREAM_PORT}/
  CacheEnable disk /assets`,
)}
${site(
  'pool.test',
  `<Proxy balancer://pool>
  BalancerMember http://127.0.0.1:${UPSTREAM_PORT} loadfactor=2
  BalancerMember http://127.0.0.1:${UPSTREAM_PORT}/spare
  </Proxy>
  ProxyPass / balancer://pool/`,
)}
${site(
  'php.test',
  `DocumentRoot ${FOLDER}/www/php
  DirectoryIndex index.php
  <FilesMatch \\.php$>
  SetHandler "proxy:unix:${FOLDER}/fpm.sock|fcgi://localhost"
  </FilesMatch>
  <Directory ${FOLDER}/www/php>
  AllowOverride All
  </Directory>`,
)}
${site(
  'staff.test',
  `DocumentRoot ${FOLDER}/www/staff
  <Location />
  AuthType Basic
  AuthName Staff
  AuthUserFile ${data}/passwords/staff.htpasswd
  Require valid-user
  </Location>`,
)}
${site('secure.test', `DocumentRoot ${FOLDER}/www/secure`)}
${site('parked.test', 'Redirect / http://static.test/')}
${site('gone.test', 'Redirect gone /')}`
cli('import - --replace', config)
const token = cli('token create deploy')

const flags = ['--data', data, '--admin', new URL(admin).host, '--workers', '1']
const server = spawn(process.execPath, [bin, 'serve', ...flags], { stdio: ['ignore', 'pipe', 2] })
const closed = once(server, 'close')

async function call(method: string, path: string, body?: object, cookie?: string) {
  const login = cookie === undefined ? { Authorization: `Bearer ${token}` } : { Cookie: cookie }
  const headers = { ...login, Origin: admin, 'Content-Type': 'application/json' }
  const init = { method, headers, body: JSON.stringify(body) }
  const response = await fetch(`${admin}/api/v1${path}`, init)
  const text = await response.text()
  if (!response.ok) throw new Error(`${method} ${path}: ${text}`)
  const isJson = response.headers.get('Content-Type')?.includes('json')
  return { body: isJson ? JSON.parse(text) : text, headers: response.headers }
}
const get = async (path: string) => (await call('GET', path)).body

async function signIn(name: string): Promise<string> {
  const { headers } = await call('POST', '/session', { name, password: PASSWORD }, '')
  return headers.getSetCookie()[0].split(';')[0]
}

async function addPeople() {
  for (const [name, role] of Object.entries({ ada: 'admin', ed: 'editor', vi: 'viewer' })) {
    cli(`user add ${name} --role ${role} --password-stdin`, PASSWORD)
  }
  cli(`folder allow ${FOLDER}/www`)
  const [ada, cookie] = [await signIn('ada'), await signIn('ed')]
  const { secret } = (await call('POST', '/two-factor/start', { current: PASSWORD }, ada)).body
  const code = new TOTP({ secret }).generate()
  const { codes } = (await call('POST', '/two-factor/confirm', { code }, ada)).body
  const owned = (await call('POST', '/tokens', { name: 'charts', role: 'viewer' }, cookie)).body
  return { token, cookie, viewerToken: owned.token, recoveryCode: codes[0] }
}

async function changeSites(cookie: string) {
  const ids = Object.fromEntries((await get('/vhosts')).items.map((v) => [v.serverName, v.id]))
  const patch = (name: string, body: object, as?: string) =>
    call('PATCH', `/vhosts/${ids[name]}`, body, as)
  await call('PUT', '/password-files/staff/users/bo', { password: PASSWORD })
  cli(`https on secure.test --certificate local --port ${HTTPS_PORT} --hsts`)
  cli('certificate add --local spare.test')
  await patch('static.test', { tags: ['shop', 'eu'], note: 'Ask Zoë, or "the desk".' }, cookie)
  await patch('parked.test', { enabled: false })
  await patch('app.test', { serverAliases: ['typo.test'] })
  cli(`rollback ${(await get('/status')).revision - 1} -m Typo`)
  await call('POST', `/vhosts/${ids['staff.test']}/move`, { before: ids['app.test'] })
  await call('DELETE', `/vhosts/${ids['gone.test']}`)
  cli(`upstream drain http://127.0.0.1:${UPSTREAM_PORT}/spare`)
  cli(`pin add http://static.test:${HTTP_PORT}/old --name Moved`)
  cli(`pin add http://secure.test:${HTTP_PORT}/`)
  const update = async (name: string, patch: object) => {
    const baseRevision = (await get(`/vhosts/${ids[name]}`)).revision
    return { kind: 'update', id: ids[name], patch, baseRevision }
  }
  const vhost = { addresses: [`*:${HTTP_PORT}`], serverName: 'new.test' }
  const edits = [{ kind: 'create', vhost }, await update('app.test', { tags: ['next'] })]
  await call('POST', '/drafts', { name: 'Launch', edits }, cookie)
  const overtaken = [await update('php.test', { note: 'Mine' })]
  await call('POST', '/drafts', { name: 'Overtaken', edits: overtaken })
  await patch('php.test', { note: 'Theirs' })
}

/** These are worked out from the stored data, or move with each use. */
const DERIVED = ['serves', 'roles', 'holds', 'actual', 'conflicts', 'lastUsedAt']

async function storedAnswers() {
  const { revision } = await get('/status')
  const revisions = Array.from({ length: revision }, (_, index) => `/revisions/${index + 1}`)
  const lists = ['vhosts', 'main', 'revisions', 'drafts', 'pins', 'users', 'tokens', 'sessions']
  const rest = [
    'editor-folders',
    'config/apache',
    `diff?from=2&to=${revision}`,
    'local-authority/root',
  ]
  const paths = [...[...lists, ...rest].map((name) => `/${name}`), ...revisions]
  const answers = await Promise.all(paths.map(async (path) => [path, await get(path)]))
  return Object.fromEntries(answers)
}

try {
  await new Promise((resolve) =>
    server.stdout.on('data', (text) => String(text).includes('Dashboard: ') && resolve(null)),
  )
  const logins = await addPeople()
  await changeSites(logins.cookie)
  const [answers, audit] = [await storedAnswers(), (await get('/audit')).items]
  cli(`backup ${output}/backup.tar.gz`)
  const recorded = { at: new Date().toISOString(), logins, answers, audit }
  const kept = (key: string, value: unknown) => (DERIVED.includes(key) ? undefined : value)
  writeFileSync(join(output, 'recorded.json'), `${JSON.stringify(recorded, kept, 1)}\n`)
  const lines = [...commandLines([bin]), ...routeLines(await get('/openapi.json'))]
  writeFileSync(join(output, 'surface.txt'), `${lines.join('\n')}\n`)
  server.kill()
  await closed
  await create({ file: join(output, 'data.tar.gz'), cwd: data, gzip: true, portable: true }, ['.'])
} finally {
  server.kill()
  await closed
  rmSync(FOLDER, { recursive: true })
}
