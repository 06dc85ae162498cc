import { createPrivateKey, generateKeyPairSync } from 'node:crypto'
import { readIfThere } from './private-file.ts'

/** An ECDSA P-256 key, as PEM. */
export function newKey(): string {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  return privateKey.export({ type: 'pkcs8', format: 'pem' }).toString()
}

/** The key in a file, or a new one if that is lost or damaged. */
export async function keptKey(keyFile: string): Promise<string> {
  const text = (await readIfThere(keyFile)) ?? ''
  try {
    createPrivateKey(text)
    return text
  } catch {
    return newKey()
  }
}
