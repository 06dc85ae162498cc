import type { X509Certificate } from 'node:crypto'
import type { Files } from '../../directives/files.ts'
import type { TlsSettings } from '../../directives/tls/session.ts'
import { readCredentials, UnusableFile } from '../../routing/tls/credentials.ts'
import { factsOf, type CertificateFacts } from './facts.ts'

/** `trouble` is why the pair can't be served, as a sentence with no final stop. */
export type Inspection =
  { facts: CertificateFacts; trouble: null } | { facts: null; trouble: string }

const known = new WeakMap<X509Certificate, CertificateFacts>()

/** Reads a certificate, its key and its chain as a handshake would. */
export function inspectPair(
  files: Files,
  certificateFile: string,
  keyFile: string,
  chain: TlsSettings['chain'] = null,
): Inspection {
  const source = { vhostId: null }
  const pair = { certificate: { path: certificateFile, source }, key: { path: keyFile, source } }
  try {
    const { leaf } = readCredentials(files, { pairs: [pair], chain })
    const facts = known.get(leaf) ?? factsOf(leaf)
    known.set(leaf, facts)
    return { facts, trouble: null }
  } catch (error) {
    if (error instanceof UnusableFile) return { facts: null, trouble: error.message }
    throw error
  }
}
