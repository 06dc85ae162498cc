import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { testAuthority, testCertificate } from '../test/support/certificates.ts'
import { hostOf, type Fixture } from './fixture.ts'

export function pairOf({ folder }: Fixture, site: number) {
  const stem = join(folder, hostOf(site))
  return { certificate: `${stem}.crt`, key: `${stem}.key` }
}

/** The same sites over TLS, each with a certificate of its own. */
export async function withCertificates(fixture: Fixture, ...more: string[]): Promise<Fixture> {
  const authority = await testAuthority('Benchmark')
  for (let site = 0; site < fixture.count; site++) {
    const pair = await testCertificate([hostOf(site)], authority)
    writeFileSync(pairOf(fixture, site).certificate, pair.certificate)
    writeFileSync(pairOf(fixture, site).key, pair.key)
  }
  const tlsOf = (site: number) => [
    'SSLEngine on',
    `SSLCertificateFile ${pairOf(fixture, site).certificate}`,
    `SSLCertificateKeyFile ${pairOf(fixture, site).key}`,
    'Protocols h2 http/1.1',
    ...more,
  ]
  return { ...fixture, tlsOf }
}
