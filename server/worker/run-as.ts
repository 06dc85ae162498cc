import { accessSync, constants } from 'node:fs'
import type { SystemUser } from '../protocol/workers.ts'

/** Gives up root for good. Low ports still open, since the supervisor binds them. */
export function runAs({ name, uid, gid, groups }: SystemUser, dataDir: string): void {
  const refusal = (why: string) => new Error(`Can't start the sites: a worker ${why}.`)
  try {
    process.setgroups?.(groups)
    process.setgid?.(gid)
    process.setuid?.(uid)
  } catch (error) {
    throw refusal(`can't become ${name}: ${(error as Error).message}`)
  }
  try {
    accessSync(dataDir, constants.X_OK)
  } catch {
    const way = `Move it, or let ${name} enter each folder above it`
    throw refusal(`that runs as ${name} can't reach ${dataDir}. ${way}`)
  }
}
