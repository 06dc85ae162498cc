import { randomBytes } from 'node:crypto'
import { Secret, TOTP } from 'otpauth'
import type { Database } from '../store/database.ts'
import * as store from '../store/second-factors.ts'
import type { User } from '../store/users.ts'
import { invalid } from '../model/refusal.ts'
import { digest } from './secrets.ts'

const RECOVERY_CODES = 10
const PERIOD_MS = 30_000

const bare = (code: string) => code.replace(/[\s-]/g, '').toLowerCase()

/** The time step that a code belongs to. A clock may be one step off. */
function stepOf({ totpSecret }: User, code: string): number | null {
  if (totpSecret === null || !/^\d{6}$/.test(code)) return null
  const timestamp = Date.now()
  const delta = new TOTP({ secret: totpSecret }).validate({ token: code, timestamp, window: 1 })
  return delta === null ? null : Math.floor(timestamp / PERIOD_MS) + delta
}

export async function describeSecondFactor(database: Database, { id, totpStep }: User) {
  return { enabled: totpStep !== null, recoveryCodes: await store.countRecoveryCodes(database, id) }
}

/** Makes a secret, which guards nothing until a code from it is confirmed. */
export async function offerSecondFactor(database: Database, user: User, host: string) {
  if (user.totpStep !== null) throw invalid([{ message: 'It is on already. Turn it off first.' }])
  const secret = new Secret({ size: 20 })
  await store.setTotpSecret(database, user.id, secret.base32)
  const label = `${user.name}@${host}`.replaceAll(':', '_')
  return { secret: secret.base32, uri: new TOTP({ issuer: 'Hostyard', label, secret }).toString() }
}

/** Turns the second factor on, and returns the recovery codes. */
export function confirmSecondFactor(database: Database, user: User, code: string) {
  const step = user.totpStep === null ? stepOf(user, bare(code)) : null
  if (step !== null) return issueRecoveryCodes(database, user, step)
  const message = "This is not the code that the app should show now. Check the device's clock."
  throw invalid([{ field: 'code', message }])
}

export function renewRecoveryCodes(database: Database, user: User) {
  if (user.totpStep === null) throw invalid([{ message: 'Turn two-factor sign-in on first.' }])
  return issueRecoveryCodes(database, user)
}

export function removeSecondFactor(database: Database, { id }: User): Promise<void> {
  return store.setTotpSecret(database, id, null)
}

/** Uses up a code from the app, with every earlier one, or a recovery code. False if it is neither. */
export function spendCode(database: Database, user: User, code: string): Promise<boolean> {
  const step = stepOf(user, bare(code))
  if (step !== null) return store.spendStep(database, user.id, step)
  return store.spendRecoveryCode(database, user.id, digest(bare(code)))
}

async function issueRecoveryCodes(database: Database, { id }: User, step?: number) {
  const codes = Array.from({ length: RECOVERY_CODES }, () => randomBytes(10).toString('hex'))
  await store.setRecoveryCodes(database, id, codes.map(digest), step)
  return codes.map((code) => code.replace(/.{5}(?!$)/g, '$&-'))
}
