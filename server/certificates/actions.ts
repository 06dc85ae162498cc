import { moment } from '../analysis/certificates/facts.ts'
import { InputError } from '../analysis/input-error.ts'
import { sameNames } from '../model/certificate-names.ts'
import type {
  CertificatePatch,
  CertificateRecord,
  NewCertificate,
  Upload,
} from '../model/certificate.ts'
import type { Certificates } from './certificates.ts'
import { firstFew, invalid, Refusal } from '../model/refusal.ts'
import { saveFitting, saveIssued } from './local-issue.ts'
import { blankRecord, heldOf } from './schedule.ts'
import type { Pair, CertificateStore } from './store.ts'
import { checkedUpload } from './upload.ts'
import { showCertificate } from './views.ts'

/** Makes a certificate whose files can be served at once. Asking twice gives the same one. */
export async function addCertificate(certificates: Certificates, wish: NewCertificate) {
  const { store } = certificates
  return changing(certificates, async () => {
    if (wish.source === 'upload') {
      const pair = checkedUpload(wish, wish.names)
      return create(store, heldOf(pair.chain).names, (id) => saveUpload(store, id, pair))
    }
    const { source, names, follow = true } = wish
    const challenge = (source === 'acme' && wish.challenge) || 'auto'
    const record = { ...blankRecord, source, names, follow, challenge } as const
    refuseUnprovable(certificates, record)
    for (const [id, old] of await store.records()) {
      const isAlike = old.source === source && old.follow === follow && old.challenge === challenge
      if (isAlike && sameNames(old.names, names)) return id
    }
    return create(store, names, (id) => saveIssued(store, id, record))
  })
}

export function changeCertificate(certificates: Certificates, id: string, patch: CertificatePatch) {
  const { store, usage } = certificates
  return changing(certificates, async () => {
    const old = await issuedRecord(store, id)
    const record = { ...old, ...patch, retryAt: 0 }
    refuseUnprovable(certificates, record)
    // Its sites may have changed while it wasn't following them.
    usage.touched.add(store.filesOf(id).certificateFile)
    await saveFitting(store, id, record)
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
    await saveFitting(store, id, { ...record, asked, retryAt: 0 })
    return id
  })
}

/** Puts an upload in a certificate's place, so that the sites that name its files need no edit. */
export function replaceCertificate(certificates: Certificates, id: string, upload: Upload) {
  const { store } = certificates
  return changing(certificates, async () => {
    if ((await store.record(id)).source !== 'upload') {
      throw invalid([
        { message: `Hostyard renews ${id} itself. Add the upload as a new certificate.` },
      ])
    }
    await saveUpload(store, id, checkedUpload(upload))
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
  await inTurn(() => store.remove(id))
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
