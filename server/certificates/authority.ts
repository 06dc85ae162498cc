import { rm } from 'node:fs/promises'
import type { AuthorityChoice, AuthorityStatus } from '../model/certificate-authority.ts'
import type { Certificates } from './certificates.ts'
import { accountFile, readAccount, saveAccount } from './acme/account.ts'
import { localRoot } from './local-authority.ts'

export async function authorityStatus(certificates: Certificates): Promise<AuthorityStatus> {
  const account = await readAccount(certificates.store.folder)
  return { authority: account?.authority ?? null, dnsHook: Boolean(certificates.renewals?.dnsHook) }
}

/** The first contact with an authority. If it refuses the account, the old choice stands. */
export async function chooseAuthority(
  certificates: Certificates,
  choice: AuthorityChoice,
  author: string,
) {
  const { store, inTurn } = certificates
  const { register } = await import('./acme/register.ts')
  const old = await readAccount(store.folder)
  const account = await register(choice, author, old)
  const isAnother = old?.authority.directoryUrl !== choice.directoryUrl
  await inTurn(async () => {
    await saveAccount(store.folder, account)
    for (const [id, record] of await store.records()) {
      if (record.source !== 'acme') continue
      // What the last authority issued may be a trial's, which no browser trusts.
      const afresh = { failures: 0, retryAfter: 0, asked: record.asked ?? 'same-key' }
      await store.save(id, { ...record, retryAt: 0, ...(isAnother && afresh) })
    }
  })
  certificates.changed()
  return authorityStatus(certificates)
}

/** The certificates stay, and none is renewed until another authority is chosen. */
export async function forgetAuthority(certificates: Certificates): Promise<void> {
  await certificates.inTurn(() => rm(accountFile(certificates.store.folder), { force: true }))
  certificates.changed()
}

export async function localRootCertificate(certificates: Certificates): Promise<string> {
  return (await certificates.inTurn(() => localRoot(certificates.store.folder))).certificate
}
