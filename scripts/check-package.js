import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { OTHER_NODES, withNode } from './other-nodes.js'
import { root } from './run.js'

// Packs Hostyard, installs the tarball outside the checkout, and uses what was installed: under the
// Node.js at hand, and then with npm 12 under each major version given, by default all the others.

const SQLITE = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'
const RUN_LIMIT_MS = 300_000
const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund']

/** A folder to work in, with the environment of the programs that are run there. */
function placeAt(folder, env) {
  const project = join(folder, 'project')
  mkdirSync(project, { recursive: true })
  const run = (program, args, cwd = folder) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' })
    assert.equal(status, 0, `${program} ${args.join(' ')}\n${stdout}${stderr}`)
    assert.doesNotMatch(stderr, /EBADENGINE|DeprecationWarning/)
    return stdout
  }
  return { folder, project, env, run }
}

/** The checkout's lockfile and compiled SQLite make this quick, and the same on every day. */
function installLocked({ folder, project, run }, tarball) {
  const lock = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  const packages = { ...lock.packages, '': {} }
  writeFileSync(join(project, 'package.json'), '{}')
  writeFileSync(
    join(project, 'package-lock.json'),
    JSON.stringify({ lockfileVersion: 3, packages }),
  )
  run('npm', ['install', '--ignore-scripts', ...QUIETLY, tarball], project)
  const bin = join(project, 'node_modules/.bin/hostyard')
  if (parseInt(process.versions.node) >= 22) return bin
  for (const command of ['status', 'serve']) {
    const options = { cwd: folder, encoding: 'utf8', timeout: RUN_LIMIT_MS }
    const { status, stderr } = spawnSync(bin, [command], options)
    assert.match(
      stderr,
      /^hostyard: SQLite's binary is missing.*\n {2}npm run install --prefix .*\n$/,
    )
    assert.equal(status, 1)
  }
  cpSync(join(root, SQLITE), join(project, SQLITE))
  return bin
}

/** As docs/install.md says to, and so with no install script. */
function installGlobally({ project, run }, tarball) {
  run('npm', ['install', '--global', '--prefix', project, ...QUIETLY, tarball])
  return join(project, 'bin/hostyard')
}

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).sort()
  return names.map((name) => `${name} ${lstatSync(join(folder, name)).ctimeMs}`)
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => server.address().port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

function writeSite(folder, port, adminPort) {
  mkdirSync(join(folder, 'site'))
  writeFileSync(join(folder, 'site/index.html'), 'From the package')
  const config = `Listen 127.0.0.1:${port}
    <VirtualHost *:${port}>
      DocumentRoot "${folder}/site"
      CustomLog "${folder}/site.log" "%U %>s"
      ProxyPass /health http://127.0.0.1:${adminPort}/api/v1/health
    </VirtualHost>`
  writeFileSync(join(folder, 'site.conf'), config)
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

async function use(hostyard, site, admin) {
  assert.equal(await text(site), 'From the package')
  const [, script] = /<script src="([^"]+)"/.exec(await text(`${admin}/setup/`))
  assert.notEqual(await text(admin + script), '')
  const token = hostyard('token', 'create', 'check').trim().split(/\s/).at(-1)
  const exported = await text(`${admin}/api/v1/config/apache`, { Authorization: `Bearer ${token}` })
  assert.match(exported, /DocumentRoot/)
  // Each of these loads a package only when it is needed.
  await text(`${site}/health`)
  hostyard('certificate', 'add', '--local', 'package.test')
  hostyard('backup', 'backup.tar.gz')
}

async function check(place, bin) {
  const { folder, project, env, run } = place
  const hostyard = (...args) => run(bin, args)
  const before = filesIn(project)
  const [port, adminPort] = await freePorts(2)
  writeSite(folder, port, adminPort)
  hostyard('import', 'site.conf', '--replace')
  const server = spawn(bin, ['serve', '--admin', `${adminPort}`, '--workers', '1'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: RUN_LIMIT_MS,
  })
  const closed = once(server, 'close')
  try {
    await started(server)
    await use(hostyard, `http://127.0.0.1:${port}`, `http://127.0.0.1:${adminPort}`)
  } finally {
    server.kill()
    await closed
  }
  assert.equal(server.exitCode, 0)
  assert.match(readFileSync(join(folder, 'site.log'), 'utf8'), /^\/health 200$/m)
  assert.deepEqual(filesIn(project), before, 'Hostyard wrote into its own package.')
  const [node, npm] = ['node', 'npm'].map((program) => run(program, ['--version']).trim())
  console.error(
    `Node.js ${node}, npm ${npm}: it installs, and serves a site, the API and the dashboard.`,
  )
}

const scratch = mkdtempSync(join(tmpdir(), 'hostyard-package-'))
try {
  const here = placeAt(join(scratch, 'here'), process.env)
  here.run('npm', ['pack', '--pack-destination', scratch], root)
  const tarball = join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  )
  await check(here, installLocked(here, tarball))
  for (const major of process.argv.length > 2 ? process.argv.slice(2) : OTHER_NODES) {
    const place = placeAt(join(scratch, major), withNode(major))
    await check(place, installGlobally(place, tarball))
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
