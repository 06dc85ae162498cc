import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto'
import type { Files } from '../../directives/files.ts'
import { factsOf, type CertificateFacts } from './facts.ts'

export interface Inspection {
  facts: CertificateFacts | null
  /** Why the pair can't be served, as a sentence with no final stop. */
  trouble: { file: 'certificate' | 'key'; text: string } | null
}

function parseCertificate(bytes: Buffer) {
  try {
    const certificate = new X509Certificate(bytes)
    return { certificate, facts: factsOf(certificate) }
  } catch {
    return 'holds no certificate'
  }
}

function parseKey(bytes: Buffer): KeyObject | string {
  try {
    return createPrivateKey(bytes)
  } catch {
    return bytes.includes('ENCRYPTED') ? 'is locked with a passphrase' : 'holds no private key'
  }
}

function load<Value>(files: Files, path: string, parse: (bytes: Buffer) => Value | string) {
  const loaded = files.load(path, parse)
  if (loaded === 'missing') return "doesn't exist"
  return loaded === 'forbidden' ? "can't be read by Hostyard's user" : loaded.value
}

/** Reads a certificate and its key, each once for each version of its file. */
export function inspectPair(files: Files, certificateFile: string, keyFile: string): Inspection {
  const read = load(files, certificateFile, parseCertificate)
  if (typeof read === 'string') {
    const text = `the certificate file ${certificateFile} ${read}`
    return { facts: null, trouble: { file: 'certificate', text } }
  }
  const { certificate, facts } = read
  const key = load(files, keyFile, parseKey)
  if (typeof key !== 'string' && certificate.checkPrivateKey(key)) return { facts, trouble: null }
  const fault = typeof key === 'string' ? key : `holds another key than that of ${certificateFile}`
  return { facts, trouble: { file: 'key', text: `the key file ${keyFile} ${fault}` } }
}
