import type { Role } from './role.ts'

export interface Caller {
  name: string
  via: 'session' | 'token' | 'local'
  role: Role
  /** The user, or a token's owner. Null for the command line and the tokens made there. */
  userId: string | null
}

export const COMMAND_LINE: Caller = {
  name: 'command line',
  via: 'local',
  role: 'admin',
  userId: null,
}

/** Whose sessions and tokens a caller manages: with undefined, everyone's. */
export function managedUser({ role, via, userId }: Caller): string | undefined {
  if (role === 'admin') return undefined
  // A lesser token must not reach the stronger tokens or the sessions of its owner.
  return via === 'session' && userId !== null ? userId : 'nobody'
}

/** Whether the caller may name only files in the editors' folders. */
export function isConfined({ role }: Caller): boolean {
  return role !== 'admin'
}
