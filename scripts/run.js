import { spawnSync } from 'node:child_process'
import { fileURLToPath, URL } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Neither Next.js nor Prisma may report home, or fetch anything. */
export const toolEnv = {
  NEXT_TELEMETRY_DISABLED: '1',
  CHECKPOINT_DISABLE: '1',
  // `prisma generate` never runs this engine, but would download it unless given some path.
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
}

/**
 * Runs a program in the project's root, and gives whether it succeeded. Its output goes to standard
 * error, since standard output belongs to what was asked for, such as `npm pack --json`.
 */
export function attempt(program, args, { env = {}, stdio = ['ignore', 2, 2] } = {}) {
  const PATH = `${root}node_modules/.bin:${process.env.PATH}`
  const options = { cwd: root, stdio, env: { ...process.env, ...toolEnv, PATH, ...env } }
  return spawnSync(program, args, options).status === 0
}

export function run(program, args, options) {
  if (!attempt(program, args, options)) fail(`Failed: ${program} ${args.join(' ')}`)
}

export function fail(message) {
  console.error(message)
  process.exit(1)
}
