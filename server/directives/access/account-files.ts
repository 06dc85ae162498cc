import { toText } from '../bytes.ts'
import { RequestFault } from '../errors.ts'
import type { Exchange } from '../exchange.ts'

/** The `name: rest` lines of a password or group file. */
function entries(bytes: Buffer): [name: string, rest: string][] {
  const lines = bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r?\n/)
  return lines.flatMap((line): [string, string][] => {
    const [, name, rest = ''] = /^[ \t]*([^#:][^:]*):(.*)$/.exec(line) ?? []
    return name === undefined ? [] : [[name, rest.trim()]]
  })
}

function parsePasswords(bytes: Buffer): Map<string, string> {
  // The first line for a user holds.
  return new Map(
    entries(bytes)
      .map(([user, rest]) => [user, rest.split(':')[0] ?? ''] as const)
      .reverse(),
  )
}

function parseGroups(bytes: Buffer): { group: string; users: Set<string> }[] {
  return entries(bytes).map(([group, rest]) => ({
    group: group.trim().toLowerCase(),
    users: new Set(
      (rest.match(/"[^"]*"|[^ \t]+/g) ?? []).map((user) => user.replace(/^"|"$/g, '')),
    ),
  }))
}

export function storedHash({ visit }: Exchange, file: string, user: string): string | undefined {
  const loaded = visit.environment.files.load(toText(file), parsePasswords)
  if (typeof loaded === 'object') return loaded.value.get(user)
  throw new RequestFault(
    `The password file ${file} ${loaded === 'missing' ? 'is missing' : "can't be read"}.`,
  )
}

/** The user's groups, in lower case. A file that can't be read puts no one in any. */
export function groupsOf({ visit }: Exchange, file: string, user: string): string[] {
  const loaded = visit.environment.files.load(toText(file), parseGroups)
  if (typeof loaded !== 'object') return []
  return loaded.value.filter(({ users }) => users.has(user)).map(({ group }) => group)
}
