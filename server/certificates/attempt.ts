import { machineIps } from '../analysis/surroundings.ts'
import { sameNames } from '../model/certificate-names.ts'
import type { CertificateRecord } from '../model/certificate.ts'
import type { Deployment } from '../deployment/deployment.ts'
import type { serial } from '../model/serial.ts'
import type { CertificateStore } from './store.ts'
import { listenerStatuses } from '../deployment/status.ts'
import type { Account } from './acme/account.ts'
import { explain } from './acme/explain.ts'
import { AcmeProblem } from './acme/problem.ts'
import type { ChallengeResponder } from './acme/challenges.ts'
import { keyFor, saveOrReissue, saveIssued } from './local-issue.ts'
import { afterFailure, afterSuccess, heldOf, renewalTime } from './schedule.ts'

/** What issuing a certificate needs. */
export interface Issuing {
  store: CertificateStore
  inTurn: ReturnType<typeof serial>
  deployment: Deployment
}

interface AttemptContext {
  certificates: Issuing
  account: Account | null
  responder: ChallengeResponder
  signal: AbortSignal
}

/** Tries once to issue a certificate, and records how that went. A failure leaves its files alone. */
export async function attempt(
  context: AttemptContext,
  id: string,
  record: CertificateRecord,
): Promise<void> {
  const { store } = context.certificates
  try {
    if (record.source === 'acme') await order(context, id, record, record.names)
    else await withCurrentRecord(context, id, (current) => saveIssued(store, id, current))
  } catch (error) {
    if (context.signal.aborted) return
    const names = fallbackNames(record, error)
    // The first failure is the one to tell.
    if (names.length > 0) await order(context, id, record, names).catch(() => {})
    await noteFailure(context, id, record, error as Error)
  }
}

/** A new name that can't be proved must not let the certificate run out for those it has. */
function fallbackNames({ held, names }: CertificateRecord, error: unknown): string[] {
  const failedName = error instanceof AcmeProblem ? error.about.name : undefined
  if (failedName === undefined || held.standIn || renewalTime(held) > Date.now()) return []
  const kept = names.filter((name) => held.names.includes(name))
  return kept.length < names.length && !kept.includes(failedName) ? kept : []
}

async function order(
  context: AttemptContext,
  id: string,
  record: CertificateRecord,
  names: string[],
) {
  const { certificates, account, responder, signal } = context
  if (!account) throw new Error('No authority is chosen.')
  const { store } = certificates
  const { orderCertificate } = await import('./acme/order.ts')
  const key = await keyFor(store, id, record)
  const wanted = { names, key, allByDns: record.challenge === 'dns-01' }
  const chain = await orderCertificate(account, wanted, responder, signal)
  // An authority may add a name, such as www. That must not look like a change still to be ordered.
  const held = { ...heldOf(chain), names }
  await withCurrentRecord(context, id, (current) => {
    const asked = current.asked === record.asked ? null : current.asked
    return store.save(id, { ...afterSuccess(current, held, Date.now()), asked }, { chain, key })
  })
}

function noteFailure(context: AttemptContext, id: string, tried: CertificateRecord, error: Error) {
  const { certificates, account } = context
  const { store } = certificates
  const failure = explain(error, {
    authority: account?.authority.name ?? 'The authority',
    localIps: machineIps(),
    listeners: listenerStatuses(certificates.deployment),
  })
  const detail = failure.detail ? ` (${failure.detail})` : ''
  console.error(`No certificate for ${id}: ${failure.message} ${failure.nextStep}${detail}`)
  const retryAfter = error instanceof AcmeProblem ? error.about.retryAfter : 0
  return withCurrentRecord(context, id, async (current) => {
    const failed = afterFailure(current, failure, Date.now(), retryAfter)
    // Names that changed meanwhile haven't been tried.
    const isUntried =
      !sameNames(current.names, tried.names) || current.challenge !== tried.challenge
    const next = isUntried ? { ...failed, retryAt: 0 } : failed
    const saving = next.source === 'acme' ? saveOrReissue(store, id, next) : store.save(id, next)
    await saving.catch(() => store.remember(id, failed))
  })
}

/** The certificate may have been changed or deleted while the authority worked. */
function withCurrentRecord(
  { certificates }: AttemptContext,
  id: string,
  work: (record: CertificateRecord) => Promise<void>,
) {
  const { store, inTurn } = certificates
  return inTurn(async () => {
    const record = (await store.records()).get(id)
    if (record) await work(record)
  })
}
