import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBrowser } from './ensure-browser.js'
import { ensureBuilt } from './ensure-built.js'
import { fail, root, run } from './run.js'

ensureBuilt()
ensureBrowser()

const folder = join(root, 'node_modules/.cache/hostyard')
const report = join(folder, 'test-report.json')
mkdirSync(folder, { recursive: true })

function runSuite(program, args, countSkipped) {
  run(program, args, { stdio: 'inherit', env: { PLAYWRIGHT_JSON_OUTPUT_FILE: report } })
  const skipped = countSkipped(JSON.parse(readFileSync(report, 'utf8')))
  if (process.env.CI && skipped > 0) fail(`CI must run every test, but ${skipped} were skipped.`)
}

runSuite(
  'vitest',
  ['run', '--reporter=default', '--reporter=json', `--outputFile.json=${report}`],
  ({ numPendingTests, numTodoTests }) => numPendingTests + numTodoTests,
)
runSuite('playwright', ['test', '--reporter=list,json'], ({ stats }) => stats.skipped)
