import { inspectPair, isNearEnd, type Inspection } from '../analysis/certificates.ts'
import { timeSlicer } from '../analysis/budget.ts'
import type { Files } from '../directives/files.ts'
import { uncoveredNames } from '../model/certificate-names.ts'
import type { Certificate, CertificateRecord } from '../model/certificate.ts'
import { diskFiles } from '../routing/disk-files.ts'
import type { Certificates } from './certificates.ts'
import { readAccount } from './acme/account.ts'
import { needsIssuing, nextAttempt } from './schedule.ts'

interface ViewContext {
  certificates: Certificates
  files: Files
  hasAuthority: boolean
}

const iso = (time: number | undefined) =>
  time === undefined || !Number.isFinite(time) ? null : new Date(time).toISOString()

async function viewContext(certificates: Certificates, files: Files): Promise<ViewContext> {
  const { store, usage, inTurn } = certificates
  await inTurn(() => usage.catchUp())
  return { certificates, files, hasAuthority: (await readAccount(store.folder)) !== null }
}

/** The managed certificates, and then the other files that servers name. */
export async function listCertificates(
  certificates: Certificates,
  { planned = false } = {},
): Promise<Certificate[]> {
  const { store, usage } = certificates
  const from = await viewContext(certificates, certificates.files)
  const records = new Map([...(await store.records()), ...(planned ? await store.plans() : [])])
  const views: Certificate[] = []
  const yieldIfDue = timeSlicer()
  for (const [id, record] of records) {
    views.push(managedView(from, id, record))
    await yieldIfDue()
  }
  for (const [file, { keyFile }] of [...usage.byFile].sort(([a], [b]) => a.localeCompare(b))) {
    if (!records.has(store.idOf(file) ?? '')) views.push(fileView(from, file, keyFile))
    await yieldIfDue()
  }
  return views
}

export async function showCertificate(
  certificates: Certificates,
  id: string,
): Promise<Certificate> {
  // The shared view of the disk may not have seen a write that has only just been made.
  const from = await viewContext(certificates, diskFiles({ hidden: [] }))
  const { store } = certificates
  return managedView(from, id, (await store.plans()).get(id) ?? (await store.record(id)))
}

function managedView(from: ViewContext, id: string, record: CertificateRecord): Certificate {
  const { store, renewals } = from.certificates
  const { certificateFile, keyFile } = store.filesOf(id)
  const { source, names, follow, challenge, lastAttempt, held } = record
  const view = fileView(from, certificateFile, keyFile, source !== 'upload')
  const next = Math.max(nextAttempt(record), Date.now())
  const isDue = next <= Date.now() || Boolean(renewals?.running.has(id))
  const lacksAuthority = source === 'acme' && !from.hasAuthority
  let { state } = view
  if (record.plannedAt !== undefined) state = 'planned'
  else if (lacksAuthority && (isDue || needsIssuing(record))) state = 'needs-authority'
  else if (isDue) state = 'pending'
  else if (lastAttempt?.failure && state !== 'expired') state = 'failed'
  return {
    ...view,
    ...{ id, source, state, names, follow, challenge, lastAttempt, standIn: held.standIn },
    nextAttempt: lacksAuthority ? null : iso(next),
  }
}

function fileView(
  { certificates, files }: ViewContext,
  certificateFile: string,
  keyFile: string,
  isRenewed = true,
): Certificate {
  const { usage, dashboardFile } = certificates
  const inspection = inspectPair(files, certificateFile, keyFile)
  const { facts, trouble } = inspection
  const uncovered = facts ? uncoveredNames(facts.names, usage.namesOf(certificateFile)) : []
  const state = stateOf(inspection, isRenewed)
  return {
    id: certificateFile,
    source: 'file',
    state: state === 'valid' && uncovered.length > 0 ? 'mismatched' : state,
    names: facts?.names ?? [],
    certificateFile,
    keyFile,
    follow: false,
    challenge: 'auto',
    standIn: false,
    issuer: facts?.issuer ?? null,
    notBefore: iso(facts?.notBefore),
    notAfter: iso(facts?.notAfter),
    fingerprint: facts?.fingerprint ?? null,
    trouble: trouble && `${trouble}.`,
    lastAttempt: null,
    nextAttempt: null,
    sites: usage.sitesOf(certificateFile),
    uncovered,
    dashboard: certificateFile === dashboardFile,
  }
}

function stateOf({ facts }: Inspection, isRenewed: boolean): Certificate['state'] {
  if (!facts) return 'broken'
  if (facts.notAfter < Date.now()) return 'expired'
  return isNearEnd(facts, Date.now(), isRenewed) ? 'expiring' : 'valid'
}
