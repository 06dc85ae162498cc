import { execFile } from 'node:child_process'
import { access } from 'node:fs/promises'
import { promisify } from 'node:util'
import { errorCode } from '../../model/error-code.ts'
import type { SystemUser } from '../../protocol/workers.ts'

export interface Need {
  path: string
  /** As for `fs.access`. */
  mode: number
}

/** A process of its own lets the kernel judge, with ACLs and every folder on the way. */
const PROBE = `
const fs = require('node:fs')
const { user, needs } = JSON.parse(fs.readFileSync(0, 'utf8'))
process.setgroups(user.groups)
process.setgid(user.gid)
process.setuid(user.uid)
console.log(JSON.stringify(needs.map(({ path, mode }) => {
  try { fs.accessSync(path, mode); return null } catch (error) { return error.code }
})))`

/** For each need, the code of the error that the user meets, or null. */
export async function obstaclesFor(
  user: SystemUser | undefined,
  needs: Need[],
): Promise<(string | null)[]> {
  if (!user)
    return Promise.all(
      needs.map(({ path, mode }) => access(path, mode).then(() => null, errorCode)),
    )
  const run = promisify(execFile)(process.execPath, ['--input-type=commonjs', '-e', PROBE], {
    env: {},
    timeout: 30_000,
    maxBuffer: Infinity,
  })
  run.child.stdin?.on('error', () => undefined).end(JSON.stringify({ user, needs }))
  return JSON.parse((await run).stdout) as (string | null)[]
}
