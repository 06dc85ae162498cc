import { execFileSync } from 'node:child_process'
import { InvalidArgumentError } from 'commander'
import type { SystemUser } from '../protocol/workers.ts'

/** Reads a flag that names a user to change to. */
export function systemUser(name: string): SystemUser {
  if (process.getuid?.() !== 0) throw new InvalidArgumentError('Only root can change users.')
  const id = (flag: string) => execFileSync('id', [flag, '--', name], { stdio: 'pipe' }).toString()
  try {
    const groups = id('-G').trim().split(' ').map(Number)
    return { name, uid: Number(id('-u')), gid: Number(id('-g')), groups }
  } catch {
    throw new InvalidArgumentError('This machine has no such user.')
  }
}
