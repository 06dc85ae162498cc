import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { checkServerIdentity, createSecureContext } from 'node:tls'
import type { SecureContext, TLSSocket } from 'node:tls'
import type { UpstreamTls } from '../../directives/proxy/upstream.ts'
import { errorCode } from '../../model/error-code.ts'

/** Files that are replaced on disk are used for new connections after this long. */
const CONTEXT_LIFE_MS = 5000

function reading<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path)
  } catch (error) {
    throw new Error(`${path} can't be read (${errorCode(error)})`, { cause: error })
  }
}

const contentOf = (path: string) => reading(path, (file) => readFileSync(file))

function filesIn(folder: string): string[] {
  const paths = reading(folder, (one) => readdirSync(one)).map((name) => join(folder, name))
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
}

function versionOf(path: string): string {
  const { ino, size, ctimeMs } = reading(path, (one) => statSync(one))
  return `${path} ${ino} ${size} ${ctimeMs}`
}

/**
 * The TLS contexts for upstreams. One is made again only when its files change, since a system's
 * list of authorities takes long enough to parse that other sites would feel it.
 */
export class UpstreamContexts {
  private readonly made = new WeakMap<
    UpstreamTls,
    { until: number; version: string; context: SecureContext }
  >()

  for(tls: UpstreamTls): SecureContext {
    const known = this.made.get(tls)
    if (known && known.until > Date.now()) return known.context
    const { authorityFile, authorityFolder, revocationFile, identityFile } = tls
    const authorities = [
      authorityFile ?? [],
      authorityFolder ? filesIn(authorityFolder) : [],
    ].flat()
    const version = [authorities, revocationFile ?? [], identityFile ?? []]
      .flat()
      .map(versionOf)
      .join()
    const context = known?.version === version ? known.context : contextOf(tls, authorities)
    this.made.set(tls, { until: Date.now() + CONTEXT_LIFE_MS, version, context })
    return context
  }
}

function contextOf(tls: UpstreamTls, authorities: string[]): SecureContext {
  const { authorityFile, authorityFolder, revocationFile, identityFile } = tls
  const identity = identityFile ? contentOf(identityFile) : undefined
  return createSecureContext({
    ca: (authorityFile ?? authorityFolder) ? authorities.map(contentOf) : undefined,
    crl: revocationFile ? contentOf(revocationFile) : undefined,
    cert: identity,
    key: identity,
  })
}

/** What is wrong with the certificate that an upstream showed for this name, as a clause. */
export function certificateFault(socket: TLSSocket, name: string, tls: UpstreamTls): string | null {
  const certificate = socket.getPeerCertificate()
  const now = Date.now()
  if (tls.checksDates && !(Date.parse(certificate.valid_to) >= now)) {
    return `its certificate expired on ${certificate.valid_to}`
  }
  if (tls.checksDates && Date.parse(certificate.valid_from) > now) {
    return `its certificate isn't valid before ${certificate.valid_from}`
  }
  if (tls.checksIssuer && !socket.authorized) {
    const code = String(socket.authorizationError)
    if (code === 'CERT_REVOKED') return 'its certificate has been revoked'
    return `its certificate isn't trusted (${code}). Name its authority in SSLProxyCACertificateFile`
  }
  const misnamed = tls.checksName && checkServerIdentity(name, certificate)
  return misnamed ? `its certificate isn't for ${name}` : null
}
