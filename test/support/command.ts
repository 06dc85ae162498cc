import { createRequire } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url))
const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href

/** Node's arguments for the built `hostyard`. HOSTYARD_FROM_SOURCE spares a build, and starts slower. */
export const HOSTYARD = process.env.HOSTYARD_FROM_SOURCE
  ? ['--import', TSX, inProject('server/cli/main.ts')]
  : [inProject('bin/hostyard.js')]
