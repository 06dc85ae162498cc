import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, fail, root, run } from './run.js'

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'))

/** Whether each direct dependency is there, in the version that the lockfile names. */
export function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json')
  const { packages } = readJson('package-lock.json')
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`
    if (!existsSync(join(root, folder, 'package.json'))) return false
    return readJson(folder, 'package.json').version === packages[folder]?.version
  })
}

// An npm that started this script passes its own flags down, and these must not reach here.
const IN_PLACE = ['--global=false', '--location=project', '--dry-run=false', '--json=false']

const PREBUILT = 'better-sqlite3-prebuilt'
const prebuiltFits = parseInt(process.versions.node) >= 22

const loads = (driver) =>
  attempt(process.execPath, ['-e', `require('${driver}')(':memory:').close()`], { stdio: 'ignore' })

export function ensureInstalled() {
  // Under Node.js 20, npm left the prebuilt SQLite out.
  const lacksPrebuilt = prebuiltFits && !existsSync(join(root, 'node_modules', PREBUILT))
  if (!isInstalled() || lacksPrebuilt) {
    console.error('Installing.')
    const flags = ['--no-save', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']
    run('npm', ['install', ...flags, ...IN_PLACE])
  }
  if ((prebuiltFits && loads(PREBUILT)) || loads('better-sqlite3')) return
  console.error('Fetching SQLite. Where it has to be compiled, this takes a few minutes.')
  const prefix = join(root, 'node_modules/better-sqlite3')
  const args = ['run', 'install', '--prefix', prefix, ...IN_PLACE]
  const built = spawnSync('npm', args, { encoding: 'utf8', maxBuffer: Infinity })
  if (loads('better-sqlite3')) return
  fail(
    `${built.stdout}${built.stderr}\nSQLite's binary could be neither fetched nor compiled. ` +
      'Install g++, make and python3, or use Node.js 22 or later, which needs none of them.',
  )
}
