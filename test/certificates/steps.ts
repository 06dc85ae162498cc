import { X509Certificate } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'vitest'
import type { Certificate } from '../../server/model/certificate.ts'
import type { Hostyard } from '../support/hostyard.ts'

type Files = Pick<Certificate, 'certificateFile' | 'keyFile'>

export async function add(hostyard: Hostyard, wish: object): Promise<Certificate> {
  const { status, body } = await hostyard.call('POST', '/certificates', wish)
  expect({ status, body }).toMatchObject({ status: 201 })
  return body
}

/** The certificate, once no order for it is in progress. */
export async function settled(hostyard: Hostyard, id: string): Promise<Certificate> {
  const fetchIt = async () => (await hostyard.call('GET', `/certificates/${id}`)).body
  let found = await fetchIt()
  await expect
    .poll(async () => (found = await fetchIt()).state, { timeout: 40_000 })
    .not.toBe('pending')
  return found
}

export async function order(hostyard: Hostyard, ...names: string[]): Promise<Certificate> {
  return settled(hostyard, (await add(hostyard, { source: 'acme', names })).id)
}

export async function renew(hostyard: Hostyard, id: string): Promise<Certificate> {
  expect((await hostyard.call('POST', `/certificates/${id}/renew`)).status).toBe(200)
  return settled(hostyard, id)
}

export function secureSite(port: number, name: string, files: Files, ...lines: string[]): string {
  return [
    `<VirtualHost *:${port}>`,
    `ServerName ${name}`,
    'SSLEngine on',
    `SSLCertificateFile ${files.certificateFile}`,
    `SSLCertificateKeyFile ${files.keyFile}`,
    ...lines,
    '</VirtualHost>\n',
  ].join('\n')
}

export function onDisk({ certificateFile }: Files): X509Certificate {
  return new X509Certificate(readFileSync(certificateFile))
}

/** Makes a certificate look 61 days into its 90, while no server runs. */
export function age({ certificateFile }: Files): void {
  const path = join(dirname(certificateFile), 'hostyard.json')
  const record = JSON.parse(readFileSync(path, 'utf8'))
  const notBefore = Date.now() - 61 * 86_400_000
  Object.assign(record.held, { notBefore, notAfter: notBefore + 90 * 86_400_000 })
  writeFileSync(path, JSON.stringify(record))
}
