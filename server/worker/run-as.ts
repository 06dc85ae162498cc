import { accessSync, constants } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { Topic } from '../protocol/topic.ts'

export interface SystemUser {
  name: string
  uid: number
  gid: number
  groups: number[]
}

/** The reply says why the worker can't serve as that user, or is null. */
export const runAsTopic: Topic<SystemUser, string | null> = { name: 'run-as' }

/** A line for Hostyard's own error log, from a control process that must not write there. */
export const errorLineTopic: Topic<string> = { name: 'error-line' }

function mayEnter(folder: string): boolean {
  try {
    accessSync(folder, constants.X_OK)
    return true
  } catch {
    return false
  }
}

/** Gives up root for good. Low ports still open, since node:cluster binds in the control process. */
export function runAs({ name, uid, gid, groups }: SystemUser, dataDir: string): string | null {
  try {
    process.setgroups?.(groups)
    process.setgid?.(gid)
    process.setuid?.(uid)
  } catch (error) {
    return `can't become ${name}: ${(error as Error).message}`
  }
  // Some of the code is loaded only when a request needs it.
  const code = fileURLToPath(new URL('../..', import.meta.url))
  const closed = [dataDir, code].find((folder) => !mayEnter(folder))
  if (closed === undefined) return null
  return `that runs as ${name} can't reach ${closed}. Move it, or let ${name} enter each folder above it`
}
