import { moment } from '../analysis/certificates.ts'
import { InputError } from '../analysis/input.ts'
import type { Credit } from '../model/caller.ts'
import { lostNames, sameNames } from '../model/certificate-names.ts'
import type {
  CertificatePatch,
  CertificatePlan,
  CertificateRecord,
  NewCertificate,
  Upload,
} from '../model/certificate.ts'
import type { FileChange } from '../model/file-change.ts'
import { firstFew, invalid, Refusal } from '../model/refusal.ts'
import { forgetFileChanges, recordFileChange } from '../store/file-changes.ts'
import type { Certificates } from './certificates.ts'
import { saveOrReissue, saveIssued } from './local-issue.ts'
import { prunePlans, savePlan } from './plans.ts'
import { blankRecord, heldOf } from './schedule.ts'
import type { Pair, CertificateStore } from './store.ts'
import { checkedUpload } from './upload.ts'
import { showCertificate } from './views.ts'

interface ChangeOptions extends Credit {
  /** Go ahead although a site would be left uncovered. */
  force?: boolean
  message?: string
}

/** What a certificate was before a change. An upload's files stay in its folder, since no key enters the database. */
type Earlier = { patch: CertificatePatch } | { copy: string }

/** Makes a certificate whose files can be served at once. Asking twice gives the same one. */
export async function addCertificate(certificates: Certificates, input: NewCertificate) {
  const { store } = certificates
  return changing(certificates, async () => {
    if (input.source === 'upload') {
      const pair = checkedUpload(input, input.names)
      return create(store, heldOf(pair.chain).names, (id) => saveUpload(store, id, pair))
    }
    const record = newRecord(certificates, input)
    const made = findAlike(await store.records(), record)
    if (made) return made
    const planned = findAlike(await store.plans(), record)
    if (planned) await saveIssued(store, planned, record)
    return planned ?? create(store, record.names, (id) => saveIssued(store, id, record))
  })
}

/** Gives the files for an edit to name. Nothing is issued or ordered until that is applied. */
export function planCertificate(certificates: Certificates, plan: CertificatePlan) {
  const { store } = certificates
  return changing(certificates, async () => {
    const record = { ...newRecord(certificates, plan), siteNames: plan.siteNames ?? [] }
    const made = findAlike(await store.records(), record)
    if (made) return made
    await prunePlans(certificates.store, certificates.database)
    const planned = findAlike(await store.plans(), record)
    if (planned) await savePlan(store, planned, record)
    return planned ?? create(store, record.names, (id) => savePlan(store, id, record))
  })
}

export function changeCertificate(
  certificates: Certificates,
  id: string,
  patch: CertificatePatch,
  options: ChangeOptions,
) {
  const { store, usage } = certificates
  return changing(certificates, async () => {
    const old = await issuedRecord(store, id)
    const record = { ...old, ...patch, retryAt: 0 }
    refuseUnprovable(certificates, record)
    if (!options.force) await refuseLostNames(certificates, id, old.names, record.names)
    // Its sites may have changed while it wasn't following them.
    usage.touched.add(store.filesOf(id).certificateFile)
    const { names, follow, challenge } = old
    const message = sameNames(names, record.names)
      ? `Change how the certificate ${id} gets its names`
      : `Set the names of the certificate ${id} to ${record.names.join(', ')}`
    const earlier = { patch: { names, follow, challenge } }
    const save = () => saveOrReissue(store, id, record)
    if (isAlike(old, record)) await save()
    else await recorded(certificates, id, { message, ...options }, earlier, save)
    certificates.renewals?.follow()
    return id
  })
}

/** The local authority renews at once. An ACME order starts now, or when a server next runs. */
export function renewCertificate(certificates: Certificates, id: string, newKey: boolean) {
  const { store } = certificates
  return changing(certificates, async () => {
    const record = await issuedRecord(store, id)
    if (record.retryAfter > Date.now()) {
      const message = `The authority has asked for no new order before ${moment(record.retryAfter)}. Hostyard tries again then.`
      throw new Refusal('too-many-attempts', message)
    }
    const asked = newKey ? 'new-key' : (record.asked ?? 'same-key')
    await saveOrReissue(store, id, { ...record, asked, retryAt: 0 })
    return id
  })
}

/** Puts an upload in a certificate's place, so that the sites that name its files need no edit. */
export function replaceCertificate(
  certificates: Certificates,
  id: string,
  upload: Upload,
  options: ChangeOptions,
) {
  const { store } = certificates
  return changing(certificates, async () => {
    const old = await store.record(id)
    if (old.source !== 'upload') {
      throw invalid([
        { message: `Hostyard renews ${id} itself. Add the upload as a new certificate.` },
      ])
    }
    const pair = checkedUpload(upload)
    const { names } = heldOf(pair.chain)
    if (!options.force) await refuseLostNames(certificates, id, old.held.names, names)
    const message = `Replace the certificate ${id} with one for ${names.join(', ')}`
    const earlier = { copy: await store.keepCopy(id) }
    await recorded(certificates, id, { message, ...options }, earlier, () =>
      saveUpload(store, id, pair),
    )
    return id
  })
}

export async function deleteCertificate(certificates: Certificates, id: string): Promise<void> {
  const { store, inTurn } = certificates
  const { sites, dashboard } = await showCertificate(certificates, id)
  const users = sites.map((site) => site?.label ?? 'The main server')
  if (dashboard) users.push('The dashboard')
  if (users.length > 0) {
    const uses = firstFew(users.map((user) => `${user} uses it`))
    throw invalid([
      { message: `Can't delete ${id}. ${uses} Choose another certificate there first.` },
    ])
  }
  await inTurn(async () => {
    await forgetFileChanges(certificates.database, { kind: 'certificate', name: id })
    await store.remove(id)
  })
}

/** Puts back the names or the upload that a certificate had before a change. */
export async function undoCertificateChange(
  certificates: Certificates,
  { name: id, message }: FileChange,
  undo: unknown,
  given: ChangeOptions,
) {
  const earlier = undo as Earlier
  const options = { ...given, message: `Undo: ${message}` }
  if ('patch' in earlier) return changeCertificate(certificates, id, earlier.patch, options)
  const pair = await certificates.store.copyOf(id, earlier.copy)
  if (!pair) throw invalid([{ message: `The files that ${id} had before that are missing.` }])
  const { chain: certificate, key } = pair
  return replaceCertificate(certificates, id, { certificate, key }, options)
}

async function refuseLostNames(
  { store, usage, dashboardFile }: Certificates,
  id: string,
  before: string[],
  after: string[],
): Promise<void> {
  await usage.catchUp()
  const file = store.filesOf(id).certificateFile
  const users = usage
    .usersOf(file)
    .map(({ site, names }) => ({ label: site?.label ?? 'the main server', names }))
  // The dashboard answers to any name, so each of them may be in use.
  if (file === dashboardFile) users.push({ label: 'the dashboard', names: before })
  const broken = users.flatMap(({ label, names }) => {
    const lost = lostNames(names, before, after)
    return lost.length > 0 ? `This breaks ${label}: browsers would refuse ${lost.join(', ')}.` : []
  })
  if (broken.length === 0) return
  const way = 'Keep those names on the certificate, or force the change. Nothing was changed.'
  const errors = broken.map((message) => ({ message }))
  throw new Refusal('breaks-sites', `${firstFew(broken)} ${way}`, { errors })
}

function recorded(
  { database }: Certificates,
  name: string,
  { author, token, message }: Credit & { message: string },
  undo: Earlier,
  make: () => Promise<void>,
): Promise<void> {
  return recordFileChange(
    database,
    { kind: 'certificate', name, author, token, message, undo },
    make,
  )
}

function newRecord(certificates: Certificates, input: CertificatePlan): CertificateRecord {
  const { source, names, follow = true } = input
  const challenge = (source === 'acme' && input.challenge) || 'auto'
  const record = { ...blankRecord, source, names, follow, challenge } as const
  refuseUnprovable(certificates, record)
  return record
}

function isAlike(a: CertificateRecord, b: CertificateRecord): boolean {
  const isSameWay = a.source === b.source && a.follow === b.follow && a.challenge === b.challenge
  return isSameWay && sameNames(a.names, b.names)
}

function findAlike(records: ReadonlyMap<string, CertificateRecord>, record: CertificateRecord) {
  return [...records].find(([, other]) => isAlike(other, record))?.[0]
}

async function changing(certificates: Certificates, change: () => Promise<string>) {
  const id = await certificates.inTurn(change)
  await certificates.announcer.filesChanged('certificates')
  return showCertificate(certificates, id)
}

async function create(
  store: CertificateStore,
  names: string[],
  fill: (id: string) => Promise<void>,
) {
  const id = await store.claim(names[0] ?? '')
  await fill(id).catch(async (error: unknown) => {
    await store.remove(id)
    throw error
  })
  return id
}

function saveUpload(store: CertificateStore, id: string, pair: Pair): Promise<void> {
  const held = heldOf(pair.chain)
  return store.save(id, { ...blankRecord, source: 'upload', names: held.names, held }, pair)
}

async function issuedRecord(store: CertificateStore, id: string): Promise<CertificateRecord> {
  const record = await store.record(id)
  if (record.source !== 'upload') return record
  throw invalid([{ message: `${id} was uploaded, so it changes only by another upload.` }])
}

/** With no server running, it isn't known yet whether there will be a hook. */
function refuseUnprovable(
  certificates: Certificates,
  { source, names, challenge }: CertificateRecord,
) {
  if (source !== 'acme' || certificates.renewals?.dnsHook !== null) return
  const wildcard = names.find((name) => name.startsWith('*'))
  const way = 'which needs Hostyard to be started with --dns-hook.'
  if (wildcard) throw new InputError('names', `${wildcard} must be proved by a DNS record, ${way}`)
  if (challenge === 'dns-01') throw new InputError('challenge', `DNS-01 makes a DNS record, ${way}`)
}
