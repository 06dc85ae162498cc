import { resolve } from 'node:path'
import { inspectPair } from '../analysis/certificates/inspect.ts'
import { machineIps } from '../analysis/surroundings.ts'
import type { PairFiles } from '../api/secure-server.ts'
import { dashboardCertificate } from '../certificates/dashboard.ts'
import type { Control } from '../control/control.ts'
import { certificateName, isCertifiable } from '../model/certificate-names.ts'
import { CommandError } from './command-error.ts'
import type { ServeOptions } from './serve.ts'

/** The files that the dashboard is served with, or null for plain HTTP. */
export async function dashboardPair(control: Control, options: ServeOptions) {
  const pair = await chosenPair(control, options)
  if (!pair) return null
  const { trouble } = inspectPair(control.surroundings().files, pair.certificateFile, pair.keyFile)
  if (trouble) throw new CommandError(`Can't serve the dashboard over HTTPS: ${trouble}.`)
  control.certificates.dashboardFile = pair.certificateFile
  return pair
}

async function chosenPair(control: Control, options: ServeOptions): Promise<PairFiles | null> {
  const { adminHttps, adminCert, adminKey } = options
  const { shelf } = control.certificates
  if (adminCert)
    return { certificateFile: resolve(adminCert), keyFile: resolve(adminKey ?? adminCert) }
  if (adminKey) throw new CommandError('--admin-key needs --admin-cert.')
  if (adminHttps === undefined) return null
  if (adminHttps === true)
    return shelf.filesOf(await dashboardCertificate(control, namesOf(options)))
  if ((await shelf.records()).has(adminHttps)) return shelf.filesOf(adminHttps)
  const way = 'See the ids with "hostyard certificate list".'
  throw new CommandError(
    `--admin-https names ${adminHttps}, which is no managed certificate. ${way}`,
  )
}

function namesOf({ admin: { host }, dashboardUrl }: ServeOptions): string[] {
  const own = host === '0.0.0.0' || host === '::' ? machineIps() : [host]
  const names = [dashboardUrl?.hostname ?? [], own, 'localhost', '127.0.0.1'].flat()
  return [...new Set(names.map(certificateName))].filter(isCertifiable)
}
