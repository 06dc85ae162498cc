import { sameNames } from '../model/certificate-names.ts'
import type { Certificates } from './certificates.ts'
import { namesFollowing } from './followed-names.ts'
import { saveFitting } from './local-issue.ts'

/** Gives each certificate whose sites have changed their names. Call it in turn. */
export async function followSites(certificates: Certificates, hasDnsHook: boolean): Promise<void> {
  const { store, usage } = certificates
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
      await saveFitting(store, id, { ...record, names, siteNames, retryAt: 0 })
    }
    usage.touched.delete(file)
  }
}
