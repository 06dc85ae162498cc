import { sameNames } from '../model/certificate-names.ts'
import type { Control } from '../control/control.ts'
import { namesFollowing } from './followed-names.ts'
import { saveFitting } from './local-issue.ts'

/** Gives each certificate whose sites have changed their names. Call it in turn. */
export async function followSites(control: Control, hasDnsHook: boolean): Promise<void> {
  const { shelf, usage } = control.certificates
  const records = await shelf.records()
  if (records.size === 0) return
  await usage.catchUp()
  for (const file of [...usage.touched]) {
    const id = shelf.idOf(file) ?? ''
    const record = records.get(id)
    const servers = record?.follow ? usage.byFile.get(file)?.servers : undefined
    const siteNames = [...new Set([...(servers?.values() ?? [])].flat())]
    // A certificate with no site keeps its names, since its site may come back.
    if (record && siteNames.length > 0 && !sameNames(siteNames, record.siteNames)) {
      const names = namesFollowing(record, siteNames, hasDnsHook)
      await saveFitting(shelf, id, { ...record, names, siteNames, retryAt: 0 })
    }
    usage.touched.delete(file)
  }
}
