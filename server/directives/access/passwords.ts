import { createHash, timingSafeEqual } from 'node:crypto'
import apacheMd5 from 'apache-md5'
import bcrypt from 'bcryptjs'
import { toText } from '../bytes.ts'
import type { Environment } from '../environment.ts'
import { Pending, RequestFault } from '../errors.ts'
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

// The package's types describe a default export, but the module is the function itself.
const md5Crypt = apacheMd5 as unknown as (password: string, salt: string) => string

const LONGEST_PASSWORD = 255

function sha(algorithm: string, bytes: string): Buffer {
  return createHash(algorithm).update(bytes, 'latin1').digest()
}

function equal(a: string, b: string): boolean {
  return timingSafeEqual(sha('sha256', a), sha('sha256', b))
}

/** Checks a password against an htpasswd hash. Throws `Pending` while bcrypt is at work. */
export function passwordMatches(
  { passwordChecks }: Environment,
  password: string,
  hash: string,
  user: string,
): boolean {
  if (password.length > LONGEST_PASSWORD) return false
  if (hash.startsWith('{SHA}'))
    return equal(hash.slice(5), sha('sha1', password).toString('base64'))
  const key = sha('sha256', `${hash}\n${password}`).toString('base64')
  const known = passwordChecks.get(key)
  if (known !== undefined) return known
  if (/^\$(apr)?1\$/.test(hash)) {
    const verdict = equal(hash, md5Crypt(password, hash))
    passwordChecks.set(key, verdict)
    return verdict
  }
  if (/^\$2[aby]\$/.test(hash)) {
    const check = bcrypt.compare(toText(password), hash).catch(() => false)
    throw new Pending(check.then((verdict) => passwordChecks.set(key, verdict)))
  }
  if (!/^\$\w+\$|^[./\w]{13}$/.test(hash)) return false
  throw new RequestFault(
    `The password of ${user} isn't bcrypt, apr1 or SHA. Set it with htpasswd -B.`,
  )
}
