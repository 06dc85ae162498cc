import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBuilt } from './ensure-built.js'
import { isInstalled } from './ensure-installed.js'
import { reclaimDestination, restoreDependencies } from './global-git-install.js'
import { root } from './run.js'

// `npm ci --omit=dev` after a build means to drop the build tools, not to fetch them again.
const pruned =
  ['ci', 'install'].includes(process.env.npm_command) &&
  existsSync(join(root, 'dist/cli/main.js')) &&
  !isInstalled()

if (!pruned) {
  const destination = reclaimDestination()
  ensureBuilt()
  if (destination) restoreDependencies(destination)
}
