import apacheMd5 from 'apache-md5'
import bcrypt from 'bcryptjs'
import { createHash, timingSafeEqual } from 'node:crypto'
import { toText } from '../bytes.ts'
import type { Environment } from '../environment.ts'
import { Pending, RequestFault } from '../errors.ts'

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
