import { resolve } from 'node:path'
import { inspectPair } from '../../analysis/certificates.ts'
import { machineIps } from '../../analysis/surroundings.ts'
import type { PairFiles } from '../../api/secure-server.ts'
import { dashboardCertificate } from '../../certificates/dashboard.ts'
import type { Certificates } from '../../certificates/certificates.ts'
import { certificateName, isCertifiable } from '../../model/certificate-names.ts'
import { CommandError } from '../command-error.ts'
import type { ControlOptions } from '../serve.ts'

/** The files that the dashboard is served with, or null for plain HTTP. */
export async function dashboardPair(certificates: Certificates, options: ControlOptions) {
  const pair = await chosenPair(certificates, options)
  if (!pair) return null
  const { trouble } = inspectPair(certificates.files, pair.certificateFile, pair.keyFile)
  if (trouble) throw new CommandError(`Can't serve the dashboard over HTTPS: ${trouble}.`)
  certificates.dashboardFile = pair.certificateFile
  return pair
}

async function chosenPair(
  certificates: Certificates,
  options: ControlOptions,
): Promise<PairFiles | null> {
  const { adminHttps, adminCert, adminKey } = options
  const { store } = certificates
  if (adminCert)
    return { certificateFile: resolve(adminCert), keyFile: resolve(adminKey ?? adminCert) }
  if (adminKey) throw new CommandError('--admin-key needs --admin-cert.')
  if (adminHttps === undefined) return null
  if (adminHttps === true)
    return store.filesOf(await dashboardCertificate(certificates, namesOf(options)))
  if ((await store.records()).has(adminHttps)) return store.filesOf(adminHttps)
  const way = 'See the ids with "hostyard certificate list".'
  throw new CommandError(
    `--admin-https names ${adminHttps}, which is no managed certificate. ${way}`,
  )
}

function namesOf({ admin: { host }, dashboardUrl }: ControlOptions): string[] {
  const own = host === '0.0.0.0' || host === '::' ? machineIps() : [host]
  const names = [
    dashboardUrl ? new URL(dashboardUrl).hostname : [],
    own,
    'localhost',
    '127.0.0.1',
  ].flat()
  return [...new Set(names.map(certificateName))].filter(isCertifiable)
}
