import '../bin/no-debugger.js'
import { ensureBuilt } from './ensure-built.js'

ensureBuilt()
// In this process, so that a signal from npm reaches the server.
process.argv.splice(2, 0, 'serve')
await import('../bin/hostyard.js')
