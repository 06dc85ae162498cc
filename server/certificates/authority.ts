import { rm } from 'node:fs/promises'
import type { AuthorityChoice, AuthorityStatus } from '../model/certificate-authority.ts'
import type { Control } from '../control/control.ts'
import { accountFile, readAccount, saveAccount } from './acme/account.ts'
import { localRoot } from './local-authority.ts'

export async function authorityStatus({ certificates }: Control): Promise<AuthorityStatus> {
  const account = await readAccount(certificates.shelf.folder)
  return { authority: account?.authority ?? null, dnsHook: Boolean(certificates.renewals?.dnsHook) }
}

/** The first contact with an authority. If it refuses the account, the old choice stands. */
export async function chooseAuthority(control: Control, choice: AuthorityChoice, author: string) {
  const { shelf, inTurn } = control.certificates
  const { register } = await import('./acme/register.ts')
  const old = await readAccount(shelf.folder)
  const account = await register(choice, author, old)
  const isAnother = old?.authority.directoryUrl !== choice.directoryUrl
  await inTurn(async () => {
    await saveAccount(shelf.folder, account)
    for (const [id, record] of await shelf.records()) {
      if (record.source !== 'acme') continue
      // What the last authority issued may be a trial's, which no browser trusts.
      const afresh = { failures: 0, retryAfter: 0, asked: record.asked ?? 'same-key' }
      await shelf.save(id, { ...record, retryAt: 0, ...(isAnother && afresh) })
    }
  })
  control.certificates.changed()
  return authorityStatus(control)
}

/** The certificates stay, and none is renewed until another authority is chosen. */
export async function forgetAuthority({ certificates }: Control): Promise<void> {
  await certificates.inTurn(() => rm(accountFile(certificates.shelf.folder), { force: true }))
  certificates.changed()
}

export async function localRootCertificate({ certificates }: Control): Promise<string> {
  return (await certificates.inTurn(() => localRoot(certificates.shelf.folder))).certificate
}
