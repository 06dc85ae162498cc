import { z } from 'zod'
import type { Role } from './role.ts'

export const tokenRefSchema = z
  .object({ name: z.string(), owner: z.string().nullable() })
  .nullable()
  .describe('The API token that was used. One made on the command line has no owner.')
export type TokenRef = z.infer<typeof tokenRefSchema>

/** Who is recorded as having done something. */
export interface Credit {
  author: string
  token: TokenRef
}

export interface Caller {
  name: string
  via: 'session' | 'token' | 'local'
  role: Role
  /** The user, or a token's owner. Null for the command line and the tokens made there. */
  userId: string | null
  /** Set for a token, whose name is free text and so says nothing of who holds it. */
  credit?: Credit
}

export const COMMAND_LINE: Caller = {
  name: 'command line',
  via: 'local',
  role: 'admin',
  userId: null,
}

export function creditOf({ name, credit }: Caller): Credit {
  return credit ?? { author: name, token: null }
}

/** The authors that are no user. */
export function isReservedName(name: string): boolean {
  return /^(?:command\s+line|hostyard)$/i.test(name)
}

export function personBehind({ author, token }: Credit): string {
  return token ? (token.owner ?? COMMAND_LINE.name) : author
}

/** Such as `ann (token "deploy")`. A name that could pass for more than a name is quoted. */
export function creditInWords(credit: Credit): string {
  const person = personBehind(credit)
  const isPlain = person === COMMAND_LINE.name || /^[\p{L}\p{N}_.@-]+$/u.test(person)
  const who = isPlain ? person : quoted(person)
  return credit.token ? `${who} (token ${quoted(credit.token.name)})` : who
}

/** A mark that reverses the text's direction could move a name out of its quotes. */
const quoted = (name: string) => JSON.stringify(name).replace(/\p{Cf}/gu, '\uFFFD')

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
