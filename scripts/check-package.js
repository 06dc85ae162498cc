import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root } from './run.js'

// Packs Hostyard, installs the tarball outside the checkout, and uses what was installed.

const SQLITE = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'
const RUN_LIMIT_MS = 300_000

const folder = mkdtempSync(join(tmpdir(), 'hostyard-package-'))
const project = join(folder, 'project')
const bin = join(project, 'node_modules/.bin/hostyard')
const output = (program, args, cwd = folder) =>
  execFileSync(program, args, { cwd, encoding: 'utf8' })

/** The checkout's lockfile and compiled SQLite make this quick, and the same on every day. */
function install() {
  const [{ filename }] = JSON.parse(
    output('npm', ['pack', '--json', '--pack-destination', folder], root),
  )
  const lock = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  const packages = { ...lock.packages, '': {} }
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{}')
  writeFileSync(
    join(project, 'package-lock.json'),
    JSON.stringify({ lockfileVersion: 3, packages }),
  )
  const flags = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund']
  output('npm', ['install', ...flags, join(folder, filename)], project)
  cpSync(join(root, SQLITE), join(project, SQLITE))
}

function installedFiles() {
  const names = readdirSync(project, { recursive: true }).sort()
  return names.map((name) => `${name} ${lstatSync(join(project, name)).ctimeMs}`)
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => server.address().port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

function importSite(port, adminPort) {
  mkdirSync(join(folder, 'site'))
  writeFileSync(join(folder, 'site/index.html'), 'From the package')
  const config = `Listen 127.0.0.1:${port}
    <VirtualHost *:${port}>
      DocumentRoot "${folder}/site"
      CustomLog "${folder}/site.log" "%U %>s"
      ProxyPass /health http://127.0.0.1:${adminPort}/api/v1/health
    </VirtualHost>`
  writeFileSync(join(folder, 'site.conf'), config)
  output(bin, ['import', 'site.conf', '--replace'])
}

function started(server) {
  return new Promise((resolve, reject) => {
    let printed = ''
    server.stdout.on('data', (text) => (printed += text).includes('Dashboard: ') && resolve())
    server.on('close', () => reject(new Error(`The installed server didn't start:\n${printed}`)))
  })
}

async function text(url, headers) {
  const response = await globalThis.fetch(url, { headers })
  assert.equal(response.status, 200, url)
  return response.text()
}

async function use(site, admin) {
  assert.equal(await text(site), 'From the package')
  const [, script] = /<script src="([^"]+)"/.exec(await text(`${admin}/setup/`))
  assert.notEqual(await text(admin + script), '')
  const token = output(bin, ['token', 'create', 'check']).trim().split(/\s/).at(-1)
  const exported = await text(`${admin}/api/v1/config/apache`, { Authorization: `Bearer ${token}` })
  assert.match(exported, /DocumentRoot/)
  // Each of these loads a package only when it is needed.
  await text(`${site}/health`)
  output(bin, ['certificate', 'add', '--local', 'package.test'])
  output(bin, ['backup', 'backup.tar.gz'])
}

try {
  install()
  const before = installedFiles()
  const [port, adminPort] = await freePorts(2)
  importSite(port, adminPort)
  const server = spawn(bin, ['serve', '--admin', `${adminPort}`, '--workers', '1'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: RUN_LIMIT_MS,
  })
  const closed = once(server, 'close')
  try {
    await started(server)
    await use(`http://127.0.0.1:${port}`, `http://127.0.0.1:${adminPort}`)
  } finally {
    server.kill()
    await closed
  }
  assert.equal(server.exitCode, 0)
  assert.match(readFileSync(join(folder, 'site.log'), 'utf8'), /^\/health 200$/m)
  assert.deepEqual(installedFiles(), before, 'Hostyard wrote into its own package.')
  console.error('The packed tarball installs, and serves a site, the API and the dashboard.')
} finally {
  rmSync(folder, { recursive: true, force: true })
}
