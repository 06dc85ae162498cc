import { X509Certificate } from 'node:crypto'
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls'
import type { ClientCheck, TlsDetails } from '../../directives/tls/session.ts'
import type { Context } from './contexts.ts'

const roots = new WeakMap<Context, Set<string>>()

function isRoot(context: Context, certificate: X509Certificate): boolean {
  let known = roots.get(context)
  if (!known) {
    const all = context.authorities.map((pem) => new X509Certificate(pem))
    known = new Set(all.filter((one) => one.checkIssued(one)).map((one) => one.fingerprint256))
    roots.set(context, known)
  }
  return known.has(certificate.fingerprint256)
}

/** Node links a chain by names alone, so each signature is checked here. */
function reachesRoot(context: Context, link: DetailedPeerCertificate, depth: number): boolean {
  const certificate = new X509Certificate(link.raw)
  if (isRoot(context, certificate)) return true
  const issuer = link.issuerCertificate as DetailedPeerCertificate | undefined
  if (depth === 0 || !issuer || issuer === link) return false
  const isSigned = certificate.verify(new X509Certificate(issuer.raw).publicKey)
  return isSigned && reachesRoot(context, issuer, depth - 1)
}

/** The client's certificate, if it showed one, and what is wrong with it. */
export function peerOf(
  socket: TLSSocket,
  context: Context,
  check: ClientCheck,
): TlsDetails['client'] {
  if (check.mode === 'none') return null
  const chain = socket.getPeerCertificate(true)
  if (!Buffer.isBuffer(chain.raw)) return null
  const certificate = new X509Certificate(chain.raw)
  if (!socket.authorized) return { certificate, fault: String(socket.authorizationError) }
  const isNear = reachesRoot(context, chain, check.depth)
  return {
    certificate,
    fault: isNear ? null : `its chain is longer than SSLVerifyDepth ${check.depth}`,
  }
}
