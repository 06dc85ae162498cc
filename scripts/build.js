import { ensureBuilt } from './ensure-built.js'

const steps = process.argv.slice(2)
// Each of the other steps needs Prisma's client to match the schema.
ensureBuilt(steps.length > 0 ? [...new Set(['client', ...steps])] : undefined)
