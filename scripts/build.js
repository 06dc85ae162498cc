import { ensureBuilt } from './ensure-built.js'

const steps = process.argv.slice(2)
ensureBuilt(steps.length > 0 ? steps : undefined)
