import { X509Certificate } from 'node:crypto'
import { factsOf } from '../analysis/certificates.ts'
import { sameNames } from '../model/certificate-names.ts'
import type { CertificateRecord, OrderFailure } from '../model/certificate.ts'

const MINUTE_MS = 60_000
const MAX_BACKOFF_MS = 6 * 60 * MINUTE_MS

type Held = CertificateRecord['held']

export const blankRecord = {
  follow: false,
  challenge: 'auto',
  siteNames: [],
  held: { names: [], notBefore: 0, notAfter: 0, standIn: false },
  asked: null,
  lastAttempt: null,
  failures: 0,
  retryAt: 0,
  retryAfter: 0,
} satisfies Partial<CertificateRecord>

export function heldOf(chain: string, standIn = false): Held {
  const { names, notBefore, notAfter } = factsOf(new X509Certificate(chain))
  return { names, notBefore, notAfter, standIn }
}

export function renewalTime({ notBefore, notAfter }: Held): number {
  return Math.floor(notBefore + ((notAfter - notBefore) * 2) / 3)
}

/** Whether its file lacks something that it is meant to have, whatever its age. */
export function needsIssuing({ held, names, asked }: CertificateRecord): boolean {
  return held.standIn || asked !== null || !sameNames(held.names, names)
}

/** When its authority is next to be asked. A time in the past means now. */
export function nextAttempt(record: CertificateRecord): number {
  if (record.source === 'upload') return Infinity
  const due = needsIssuing(record) ? 0 : renewalTime(record.held)
  return Math.max(due, record.retryAt, record.retryAfter)
}

/** Two minutes, doubling up to six hours: Let's Encrypt allows five failures of a name an hour. */
export function afterFailure(
  record: CertificateRecord,
  failure: OrderFailure,
  now: number,
  retryAfter = 0,
): CertificateRecord {
  const failures = record.failures + 1
  return {
    ...record,
    lastAttempt: { at: new Date(now).toISOString(), failure },
    failures,
    retryAt: now + Math.min(2 ** failures * MINUTE_MS, MAX_BACKOFF_MS),
    retryAfter: Math.max(record.retryAfter, retryAfter),
  }
}

export function afterSuccess(
  record: CertificateRecord,
  held: Held,
  now: number,
): CertificateRecord {
  return {
    ...record,
    held,
    asked: null,
    lastAttempt: { at: new Date(now).toISOString(), failure: null },
    failures: 0,
    // With a clock that is far ahead, a new certificate looks due at once.
    retryAt: renewalTime(held) <= now ? now + MAX_BACKOFF_MS : 0,
    retryAfter: 0,
  }
}
