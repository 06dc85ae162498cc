import { X509Certificate } from 'node:crypto'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { newId } from '../model/id.ts'
import { newKey } from './keys.ts'
import { createOnce, readIfThere } from './private-file.ts'
import type { Signer } from './signing.ts'

const DAY_MS = 86_400_000
const LIFETIME_MS = 90 * DAY_MS
const ROOT_LIFETIME_MS = 3650 * DAY_MS
/** For clients whose clocks run behind. */
const BACKDATING_MS = 3_600_000

function validFor(lifetime: number) {
  const notBefore = Date.now() - BACKDATING_MS
  return { notBefore, notAfter: notBefore + lifetime }
}

/** The root, made on first use, and again when it would end before what it signs. */
export async function localRoot(folder: string): Promise<Signer> {
  const path = join(folder, '_local-authority.pem')
  const key = (await readIfThere(path)) ?? (await createOnce(path, await newRoot()))
  const root = new X509Certificate(key)
  if (Date.parse(root.validTo) > Date.now() + LIFETIME_MS) {
    return { certificate: root.toString(), key }
  }
  await rm(path, { force: true })
  return localRoot(folder)
}

export async function issueLocally(folder: string, names: string[], key: string): Promise<string> {
  const { signForNames } = await import('./signing.ts')
  return signForNames(names, { key, ...validFor(LIFETIME_MS) }, await localRoot(folder))
}

export async function selfSigned(names: string[], key: string): Promise<string> {
  const { signForNames } = await import('./signing.ts')
  return signForNames(names, { key, ...validFor(LIFETIME_MS) })
}

async function newRoot(): Promise<string> {
  const { signAuthority } = await import('./signing.ts')
  const key = newKey()
  // Trust stores tell roots apart by name.
  const name = `Hostyard local authority ${newId().slice(0, 6)}`
  return (await signAuthority(name, { key, ...validFor(ROOT_LIFETIME_MS) })) + key
}
