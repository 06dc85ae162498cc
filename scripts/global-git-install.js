import { cpSync, existsSync, lstatSync, mkdirSync, readFileSync } from 'node:fs'
import { realpathSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './run.js'

// For `npm install --global git+…`, npm prepares a temporary clone with a second npm, which inherits
// `--global`. That one installs nothing in the clone, and replaces the destination, with the
// dependencies that the first had unpacked there, by a symlink to the clone.

const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix } = process.env

/** Makes such a symlink a folder again, and gives its path. Null in any other kind of install. */
export function reclaimDestination() {
  if (!preparingClone || !prefix) return null
  const destination = join(prefix, 'lib/node_modules/hostyard')
  const isLink = existsSync(destination) && lstatSync(destination).isSymbolicLink()
  if (!isLink || realpathSync(destination) !== realpathSync(root)) return null
  rmSync(destination)
  mkdirSync(destination)
  // The first npm may have unpacked parts of packages through the link.
  rmSync(join(root, 'node_modules'), { recursive: true, force: true, maxRetries: 5 })
  return destination
}

/** Gives the destination the clone's copy of each package that Hostyard needs to run. */
export function restoreDependencies(destination) {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  rmSync(join(destination, 'node_modules'), { recursive: true, force: true })
  for (const [path, { dev, devOptional }] of Object.entries(packages)) {
    if (path === '' || dev || devOptional || !existsSync(join(root, path))) continue
    cpSync(join(root, path), join(destination, path), { recursive: true, verbatimSymlinks: true })
  }
}
