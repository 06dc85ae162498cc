import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBrowser } from './ensure-browser.js'
import { ensureBuilt } from './ensure-built.js'
import { attempt, fail, root } from './run.js'

/** The unit tests, and a few that start a server. None needs a browser or Apache. */
const QUICK = [
  'server/',
  'components/',
  'test/apache-answers.test.ts',
  'test/control/writes.test.ts',
  'test/release/release.test.ts',
  'test/worker/protocol.test.ts',
  'test/worker/proxy.test.ts',
  'test/worker/static-files.test.ts',
  'test/tls/handshakes.test.ts',
]

const folder = join(root, 'node_modules/.cache/hostyard')
const report = join(folder, 'test-report.json')

/** Gives whether a suite passed. */
function runSuite(program, args, countSkipped) {
  mkdirSync(folder, { recursive: true })
  rmSync(report, { force: true })
  const start = Date.now()
  const env = { PLAYWRIGHT_JSON_OUTPUT_FILE: report }
  const passed = attempt(program, args, { stdio: 'inherit', env })
  console.error(`${program} took ${Math.round((Date.now() - start) / 1000)} s.`)
  if (!passed || !process.env.CI) return passed
  const skipped = countSkipped(JSON.parse(readFileSync(report, 'utf8')))
  if (skipped > 0) console.error(`CI must run every test, but ${skipped} were skipped.`)
  return skipped === 0
}

// By default both runners leave a core free, which on two cores is half the machine. Vitest's tests
// also spend much of their time waiting for servers.
function vitest(paths = []) {
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${report}`]
  const args = ['run', '--maxWorkers=150%', ...reporters, ...paths]
  return runSuite('vitest', args, (counts) => counts.numPendingTests + counts.numTodoTests)
}

function playwright() {
  const args = ['test', '--workers=100%', '--reporter=list,json']
  return runSuite('playwright', args, ({ stats }) => stats.skipped)
}

function quick() {
  const missing = QUICK.find((path) => !existsSync(join(root, path)))
  if (missing) fail(`The quick suite names ${missing}, which doesn't exist.`)
  ensureBuilt(['client', 'server'])
  return [vitest(QUICK)]
}

function all() {
  ensureBuilt()
  ensureBrowser()
  return [vitest(), playwright()]
}

const results = process.argv[2] === 'quick' ? quick() : all()
if (results.includes(false)) fail('Tests failed.')
