import { covers, isLocalName, sameNames } from '../model/certificate-names.ts'
import { MOST_NAMES, type CertificateRecord } from '../model/certificate.ts'
import type { CertificateStore } from './store.ts'
import type { Usage } from './usage.ts'
import { saveOrReissue } from './local-issue.ts'

/** Gives each certificate whose sites have changed their names. Call it in turn. */
export async function followSites(
  store: CertificateStore,
  usage: Usage,
  hasDnsHook: boolean,
): Promise<void> {
  const records = await store.records()
  if (records.size === 0) return
  await usage.catchUp()
  for (const file of [...usage.touched]) {
    const id = store.idOf(file) ?? ''
    const record = records.get(id)
    const siteNames = record?.follow ? usage.namesOf(file) : []
    // A certificate with no site keeps its names, since its site may come back.
    if (record && siteNames.length > 0 && !sameNames(siteNames, record.siteNames)) {
      const names = namesFollowing(record, siteNames, hasDnsHook)
      await saveOrReissue(store, id, { ...record, names, siteNames, retryAt: 0 })
    }
    usage.touched.delete(file)
  }
}

/**
 * A certificate's names once its sites have these. Only what the sites gained or lost moves, so a
 * name that someone added to the certificate stays on it, and one they took off stays off.
 */
export function namesFollowing(
  { source, names, siteNames: old }: Pick<CertificateRecord, 'source' | 'names' | 'siteNames'>,
  siteNames: string[],
  hasDnsHook: boolean,
): string[] {
  const before = new Set(old)
  const isLost = (name: string) => before.has(name) && !siteNames.some((one) => covers([name], one))
  const kept = names.filter((name) => !isLost(name))
  const isPublic = !names.every(isLocalName)
  // One name that can't be proved would fail the order for all of them.
  const canProve = (name: string) =>
    source !== 'acme' || ((hasDnsHook || !name.startsWith('*')) && !(isPublic && isLocalName(name)))
  const gained = siteNames.filter(
    (name) => !before.has(name) && !covers(kept, name) && canProve(name),
  )
  const next = [...kept, ...gained].slice(0, MOST_NAMES)
  return next.length > 0 ? next : names
}
