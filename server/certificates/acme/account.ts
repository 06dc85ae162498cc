import { join } from 'node:path'
import type { Authority } from '../../model/certificate-authority.ts'
import { ACCOUNT_FILE } from '../../model/certificate.ts'
import { readIfThere, replaceFiles } from '../private-file.ts'

/** The account at the chosen authority. Only `authority` may be shown. */
export interface Account {
  authority: Authority
  url: string
  key: string
}

export const accountFile = (folder: string) => join(folder, ACCOUNT_FILE)

export async function readAccount(folder: string): Promise<Account | null> {
  const path = accountFile(folder)
  const text = await readIfThere(path)
  try {
    return text === null ? null : (JSON.parse(text) as Account)
  } catch {
    // The parser's message would quote the key.
    console.error(`${path} is damaged. Choose the certificate authority again.`)
    return null
  }
}

export function saveAccount(folder: string, account: Account): Promise<void> {
  return replaceFiles({ [accountFile(folder)]: `${JSON.stringify(account, null, 2)}\n` })
}
