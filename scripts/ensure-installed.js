import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, root, run } from './run.js'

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

export function ensureInstalled() {
  // An npm that started this script passes its own flags down, and these must not reach here.
  const inPlace = ['--global=false', '--location=project', '--dry-run=false', '--json=false']
  const env = { HOSTYARD_INSTALLING: '1' }
  if (!isInstalled()) {
    console.error('Installing. Where SQLite has to be compiled, this takes a few minutes.')
    const flags = ['--no-save', '--include=dev', '--no-audit', '--no-fund', ...inPlace]
    run('npm', ['install', ...flags], { env })
  }
  const loadSqlite = ['-e', "require('better-sqlite3')(':memory:').close()"]
  // It is built for one version of Node.
  if (!attempt(process.execPath, loadSqlite, { stdio: 'ignore' })) {
    run('npm', ['rebuild', 'better-sqlite3', ...inPlace], { env })
  }
}
