import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { OTHER_NODES, withNode } from './other-nodes.js'
import { root } from './run.js'

// Runs the quick suite in a new copy of the checkout, which installs itself under the newest Node.js.

const env = withNode(process.argv[2] ?? OTHER_NODES.at(-1))
const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard']
const files = execFileSync('git', listing, { cwd: root, encoding: 'utf8' }).split('\0')
const cwd = mkdtempSync(join(tmpdir(), 'hostyard-newest-'))
try {
  for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(cwd, file))
  }
  const command = 'node --version && npm --version && npm run test:quick'
  process.exitCode = spawnSync(command, { cwd, env, shell: true, stdio: 'inherit' }).status ?? 1
} finally {
  rmSync(cwd, { recursive: true, force: true })
}
