import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { root, run } from './run.js'

/** The major versions that are tried besides the one at hand, the newest last. */
export const OTHER_NODES = ['22', '24', '26']
const NPM = '12'
const PASSED_BY_NPM = /^(npm_(?!config_)|npm_config_(\w+_)?prefix$|npm_config_node_gyp$|NODE$)/

/** Fetches a version of Node.js and npm once, and gives the environment in which they are used. */
export function withNode(major) {
  const folder = join(root, 'node_modules/.cache/hostyard', `node-${major}-npm-${NPM}`)
  const [bin, node] = [join(folder, 'bin'), `node-linux-${process.arch}`]
  if (!existsSync(join(bin, 'npm'))) {
    rmSync(folder, { recursive: true, force: true })
    mkdirSync(bin, { recursive: true })
    writeFileSync(join(folder, 'package.json'), '{}')
    // The npm at hand would warn that its Node.js is too old for the one that it fetches.
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']
    run('npm', ['install', '--prefix', folder, ...flags, `${node}@${major}`, `npm@${NPM}`])
    symlinkSync(`../node_modules/${node}/bin/node`, join(bin, 'node'))
    symlinkSync('../node_modules/npm/bin/npm-cli.js', join(bin, 'npm'))
  }
  // `npm run` passes on its own settings, and this checkout's.
  const inherited = Object.entries(process.env).filter(([name]) => !PASSED_BY_NPM.test(name))
  return { ...Object.fromEntries(inherited), PATH: bin + delimiter + process.env.PATH }
}
