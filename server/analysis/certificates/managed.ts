import { join } from 'node:path'
import type { Files } from '../../directives/files.ts'
import { RECORD_FILE } from '../../model/certificate-names.ts'
import {
  ACCOUNT_FILE,
  certificateRecordSchema,
  type CertificateRecord,
} from '../../model/certificate.ts'

function parseRecord(bytes: Buffer): CertificateRecord | null {
  try {
    return certificateRecordSchema.parse(JSON.parse(bytes.toString()))
  } catch {
    return null
  }
}

const ignoreContent = () => null

/** What Hostyard has noted about a certificate file, if it manages it. */
export function managedRecord(files: Files, certificateFile: string): CertificateRecord | null {
  const loaded = files.load(join(certificateFile, '..', RECORD_FILE), parseRecord, 'root')
  return typeof loaded === 'string' ? null : loaded.value
}

export function hasAuthority(files: Files, managedFile: string): boolean {
  return files.load(join(managedFile, '../..', ACCOUNT_FILE), ignoreContent, 'root') !== 'missing'
}
