/**
 * A planned certificate is one that an edit names and that isn't made yet. Its folder holds its
 * record and a self-signed placeholder, so that a review and a preview have files to read. It is
 * issued or ordered when a stored revision first uses it.
 */
import type { CertificateRecord } from '../model/certificate.ts'
import { listDrafts } from '../store/drafts.ts'
import type { Usage } from './usage.ts'
import type { Database } from '../store/database.ts'
import { namesFollowing } from './follow-sites.ts'
import { newKey } from './keys.ts'
import { selfSigned } from './local-authority.ts'
import { saveIssued } from './local-issue.ts'
import { heldOf } from './schedule.ts'
import type { CertificateStore } from './store.ts'

const KEPT_MS = 30 * 86_400_000

export async function savePlan(store: CertificateStore, id: string, record: CertificateRecord) {
  const key = newKey()
  const chain = await selfSigned(record.names, key)
  const held = heldOf(chain, record.source === 'acme')
  await store.save(id, { ...record, held, plannedAt: Date.now() }, { chain, key })
}

/** Makes each planned certificate that the stored config uses, and says if any. Call it in turn. */
export async function issuePlanned(
  store: CertificateStore,
  usage: Usage,
  hasDnsHook: boolean,
): Promise<boolean> {
  const plans = [...(await store.plans())]
  if (plans.length > 0) await usage.catchUp()
  const used = plans.filter(([id]) => usage.byFile.has(store.filesOf(id).certificateFile))
  for (const [id, { plannedAt: _, ...record }] of used) {
    // The site may have been renamed since its certificate was planned.
    const siteNames = usage.namesOf(store.filesOf(id).certificateFile)
    const followed = record.follow &&
      siteNames.length > 0 && {
        names: namesFollowing(record, siteNames, hasDnsHook),
        siteNames,
      }
    await saveIssued(store, id, { ...record, ...followed })
  }
  return used.length > 0
}

/** Deletes old plans that no draft names. An open editor may still hold a recent one. */
export async function prunePlans(store: CertificateStore, database: Database): Promise<void> {
  const old = [...(await store.plans())].filter(
    ([, one]) => (one.plannedAt ?? 0) < Date.now() - KEPT_MS,
  )
  if (old.length === 0) return
  const drafted = JSON.stringify(await listDrafts(database))
  for (const [id] of old) {
    if (!drafted.includes(`/certificates/${id}/`)) await store.remove(id)
  }
}
