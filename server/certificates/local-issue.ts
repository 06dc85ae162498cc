import { sameNames } from '../model/certificate-names.ts'
import type { CertificateRecord } from '../model/certificate.ts'
import { keptKey, newKey } from './keys.ts'
import { issueLocally } from './local-authority.ts'
import { afterSuccess, heldOf, needsIssuing, renewalTime } from './schedule.ts'
import type { CertificateStore } from './store.ts'

export function keyFor(
  store: CertificateStore,
  id: string,
  { asked }: CertificateRecord,
): Promise<string> {
  return asked === 'new-key' ? Promise.resolve(newKey()) : keptKey(store.filesOf(id).keyFile)
}

/** Saves a record with a new certificate from the local authority: for ACME, a stand-in. */
export async function saveIssued(store: CertificateStore, id: string, record: CertificateRecord) {
  const key = await keyFor(store, id, record)
  const chain = await issueLocally(store.folder, record.names, key)
  const issued =
    record.source === 'local'
      ? afterSuccess(record, heldOf(chain), Date.now())
      : { ...record, held: heldOf(chain, true) }
  await store.save(id, issued, { chain, key })
}

/** Saves a record, with a new certificate if the local authority's no longer fits it. */
export function saveOrReissue(
  store: CertificateStore,
  id: string,
  record: CertificateRecord,
): Promise<void> {
  const { source, held, names, asked } = record
  const isDue = renewalTime(held) <= Date.now()
  const isStale = isDue || !sameNames(held.names, names) || !store.hasFiles(id)
  const reissue = source === 'local' ? isStale || asked !== null : held.standIn && isStale
  if (reissue) return saveIssued(store, id, record)
  // Once the name that failed is taken off again, nothing is left to try or to warn of.
  const isObsolete = record.lastAttempt?.failure && !isDue && !needsIssuing(record)
  return store.save(id, isObsolete ? { ...record, lastAttempt: null, failures: 0 } : record)
}
