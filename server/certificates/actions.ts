import { moment } from '../analysis/certificates/facts.ts'
import { InputError } from '../analysis/input-error.ts'
import { sameNames } from '../model/certificate-names.ts'
import type {
  CertificatePatch,
  CertificateRecord,
  NewCertificate,
  Upload,
} from '../model/certificate.ts'
import type { Control } from '../control/control.ts'
import { firstFew, invalid, Refusal } from '../model/refusal.ts'
import { saveFitting, saveIssued } from './local-issue.ts'
import { blankRecord, heldOf } from './schedule.ts'
import type { Pair, Shelf } from './store.ts'
import { checkedUpload } from './upload.ts'
import { showCertificate } from './views.ts'

/** Makes a certificate whose files can be served at once. Asking twice gives the same one. */
export async function addCertificate(control: Control, wish: NewCertificate) {
  const { shelf } = control.certificates
  return changing(control, async () => {
    if (wish.source === 'upload') {
      const pair = checkedUpload(wish, wish.names)
      return create(shelf, heldOf(pair.chain).names, (id) => saveUpload(shelf, id, pair))
    }
    const { source, names, follow = true } = wish
    const challenge = (source === 'acme' && wish.challenge) || 'auto'
    const record = { ...blankRecord, source, names, follow, challenge } as const
    refuseUnprovable(control, record)
    for (const [id, old] of await shelf.records()) {
      const isAlike = old.source === source && old.follow === follow && old.challenge === challenge
      if (isAlike && sameNames(old.names, names)) return id
    }
    return create(shelf, names, (id) => saveIssued(shelf, id, record))
  })
}

export function changeCertificate(control: Control, id: string, patch: CertificatePatch) {
  const { shelf, usage } = control.certificates
  return changing(control, async () => {
    const old = await issuedRecord(shelf, id)
    const record = { ...old, ...patch, retryAt: 0 }
    refuseUnprovable(control, record)
    // Its sites may have changed while it wasn't following them.
    usage.touched.add(shelf.filesOf(id).certificateFile)
    await saveFitting(shelf, id, record)
    control.certificates.renewals?.follow()
    return id
  })
}

/** The local authority renews at once. An ACME order starts now, or when a server next runs. */
export function renewCertificate(control: Control, id: string, newKey: boolean) {
  const { shelf } = control.certificates
  return changing(control, async () => {
    const record = await issuedRecord(shelf, id)
    if (record.retryAfter > Date.now()) {
      const message = `The authority has asked for no new order before ${moment(record.retryAfter)}. Hostyard tries again then.`
      throw new Refusal('too-many-attempts', message)
    }
    const asked = newKey ? 'new-key' : (record.asked ?? 'same-key')
    await saveFitting(shelf, id, { ...record, asked, retryAt: 0 })
    return id
  })
}

/** Puts an upload in a certificate's place, so that the sites that name its files need no edit. */
export function replaceCertificate(control: Control, id: string, upload: Upload) {
  const { shelf } = control.certificates
  return changing(control, async () => {
    if ((await shelf.record(id)).source !== 'upload') {
      throw invalid([
        { message: `Hostyard renews ${id} itself. Add the upload as a new certificate.` },
      ])
    }
    await saveUpload(shelf, id, checkedUpload(upload))
    return id
  })
}

export async function deleteCertificate(control: Control, id: string): Promise<void> {
  const { shelf, inTurn } = control.certificates
  const { sites, dashboard } = await showCertificate(control, id)
  const users = sites.map((site) => site?.label ?? 'The main server')
  if (dashboard) users.push('The dashboard')
  if (users.length > 0) {
    const uses = firstFew(users.map((user) => `${user} uses it`))
    throw invalid([
      { message: `Can't delete ${id}. ${uses} Choose another certificate there first.` },
    ])
  }
  await inTurn(() => shelf.remove(id))
}

async function changing(control: Control, change: () => Promise<string>) {
  const id = await control.certificates.inTurn(change)
  await control.filesChanged('certificates')
  return showCertificate(control, id)
}

async function create(shelf: Shelf, names: string[], fill: (id: string) => Promise<void>) {
  const id = await shelf.claim(names[0] ?? '')
  await fill(id).catch(async (error: unknown) => {
    await shelf.remove(id)
    throw error
  })
  return id
}

function saveUpload(shelf: Shelf, id: string, pair: Pair): Promise<void> {
  const held = heldOf(pair.chain)
  return shelf.save(id, { ...blankRecord, source: 'upload', names: held.names, held }, pair)
}

async function issuedRecord(shelf: Shelf, id: string): Promise<CertificateRecord> {
  const record = await shelf.record(id)
  if (record.source !== 'upload') return record
  throw invalid([{ message: `${id} was uploaded, so it changes only by another upload.` }])
}

/** With no server running, it isn't known yet whether there will be a hook. */
function refuseUnprovable(
  { certificates }: Control,
  { source, names, challenge }: CertificateRecord,
) {
  if (source !== 'acme' || certificates.renewals?.dnsHook !== null) return
  const wildcard = names.find((name) => name.startsWith('*'))
  const way = 'which needs Hostyard to be started with --dns-hook.'
  if (wildcard) throw new InputError('names', `${wildcard} must be proved by a DNS record, ${way}`)
  if (challenge === 'dns-01') throw new InputError('challenge', `DNS-01 makes a DNS record, ${way}`)
}
