import { parseVhostAddress } from '../../model/address.ts'
import type { Source } from '../../model/source.ts'
import type { Server } from '../exchange.ts'
import { setting, type Settings } from '../settings.ts'
import { alpnOf } from './alpn.ts'
import { httpsPort } from './both-schemes.ts'
import { VERSIONS, type Version } from './ciphers.ts'
import type { ClientCheck, NamedFile, TlsSettings } from './session.ts'

export const SNI_POLICIES = ['strict', 'secure', 'authonly', 'insecure'] as const

/** A vhost's first file takes the place of the main server's first, and so on. */
const fileList = () =>
  setting<NamedFile[]>([], (outer, inner) => [...inner, ...outer.slice(inner.length)])

export const engine = setting<{ on: boolean; source: Source } | null>(null)
export const certificateFiles = fileList()
export const keyFiles = fileList()
export const chainFile = setting<NamedFile | null>(null)
export const versions = setting<Version[]>(['TLSv1.2', 'TLSv1.3'])
export const ciphers = setting<string | null>(null)
export const suites = setting<string | null>(null)
export const honorsCipherOrder = setting(false)
export const tickets = setting(true)
export const verifyMode = setting<ClientCheck['mode']>('none')
export const verifyDepth = setting(1)
export const authorityFile = setting<string | null>(null)
export const authorityFolder = setting<string | null>(null)
export const revocationFile = setting<string | null>(null)
export const revocationFolder = setting<string | null>(null)
export const checksRevocation = setting(false)
export const needsSni = setting(false)
export const sniPolicy = setting<(typeof SNI_POLICIES)[number]>('secure')

function clientCheck(settings: Settings): ClientCheck {
  const checks = settings.get(checksRevocation)
  return {
    mode: settings.get(verifyMode),
    depth: settings.get(verifyDepth),
    authorityFile: settings.get(authorityFile),
    authorityFolder: settings.get(authorityFolder),
    revocationFile: checks ? settings.get(revocationFile) : null,
    revocationFolder: checks ? settings.get(revocationFolder) : null,
    checksRevocation: checks,
  }
}

function gather({ settings, vhost }: Server): TlsSettings {
  const pairs = settings.get(certificateFiles).map((certificate, index) => {
    return { certificate, key: settings.get(keyFiles)[index] ?? certificate }
  })
  // Apache takes port 443 for https, and there a certificate is enough to turn TLS on.
  const port = settings.get(httpsPort) ?? parseVhostAddress(vhost?.addresses[0] ?? '')?.port
  const implied = port === 443 ? pairs[0]?.certificate.source : undefined
  const { on, source } = settings.get(engine) ?? { on: implied !== undefined, source: implied }
  const offer = {
    versions: settings.get(versions),
    ciphers: settings.get(ciphers),
    suites: settings.get(suites),
  }
  // Apache's default is `all`, and its OpenSSL then refuses the versions before 1.2.
  const compared = settings.has(versions) ? offer.versions : VERSIONS
  const client = clientCheck(settings)
  const paths = pairs.map(({ certificate, key }) => [certificate.path, key.path])
  return {
    on,
    source,
    pairs,
    chain: settings.get(chainFile),
    ...offer,
    setsVersions: settings.has(versions),
    honorsCipherOrder: settings.get(honorsCipherOrder),
    alpn: alpnOf(settings),
    tickets: settings.get(tickets),
    needsSni: settings.get(needsSni),
    client,
    clientKey: JSON.stringify(client),
    serverKey: JSON.stringify([paths, compared, offer.ciphers, offer.suites]),
  }
}

const gathered = new WeakMap<Server, TlsSettings>()

/** The same object is given for as long as the server is unchanged. */
export function tlsSettings(server: Server): TlsSettings {
  let known = gathered.get(server)
  if (!known) gathered.set(server, (known = gather(server)))
  return known
}
