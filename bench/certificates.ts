import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { testAuthority, testCertificate } from '../test/support/certificates.ts'
import { hostOf, type Fixture } from './fixture.ts'

export function pairOf({ www }: Fixture, site: number) {
  const stem = join(www, hostOf(site))
  return { certificate: `${stem}.crt`, key: `${stem}.key` }
}

export async function writeCertificates(fixture: Fixture): Promise<void> {
  const authority = await testAuthority('Benchmark')
  for (let site = 0; site < fixture.count; site++) {
    const pair = await testCertificate([hostOf(site)], authority)
    writeFileSync(pairOf(fixture, site).certificate, pair.certificate)
    writeFileSync(pairOf(fixture, site).key, pair.key)
  }
}
