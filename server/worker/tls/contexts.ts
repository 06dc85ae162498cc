import { constants, type X509Certificate } from 'node:crypto'
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls'
import { LRUCache } from 'lru-cache'
import { messageOf } from '../../model/error-code.ts'
import { chooseProtocol } from '../../directives/tls/alpn.ts'
import { cipherOption } from '../../directives/tls/ciphers.ts'
import type { TlsSettings } from '../../directives/tls/session.ts'
import { vhostLabel } from '../../model/label.ts'
import {
  readCredentials,
  readTrust,
  type Credentials,
  type Trust,
} from '../../routing/tls/credentials.ts'
import type { Handshake } from '../../routing/tls/handshake.ts'
import { keepPair, lastGoodCredentials } from '../../routing/tls/last-good-pairs.ts'
import type { WorkerContext } from '../context.ts'

/** Each has keys of its own for session tickets, so no ticket passes between two. */
export interface Context {
  /** It never listens: it is handed connections. */
  server: Server
  leaf: X509Certificate
  authorities: string[]
  /** All that it was made of. */
  content: string
}

/** Its ticket keys end with it. */
const LIFETIME_MS = 12 * 3_600_000
const COMPLAINT_INTERVAL_MS = 60_000

function keyOf(settings: TlsSettings): string {
  const { serverKey, clientKey, chain, versions, honorsCipherOrder, tickets, alpn } = settings
  return (
    serverKey +
    clientKey +
    JSON.stringify([chain?.path, versions, honorsCipherOrder, tickets, alpn])
  )
}

function contextOptions(settings: TlsSettings, own: Credentials, trust: Trust): TlsOptions {
  const { versions, client, alpn } = settings
  // A resumed session shows no certificate, so where clients are checked none is resumed.
  const resumes = settings.tickets && client.mode === 'none'
  return {
    cert: own.certificates,
    key: own.keys,
    // Even when it is empty, this keeps Node from trusting the public authorities.
    ca: trust.authorities,
    crl: trust.revocations,
    requestCert: client.mode !== 'none',
    rejectUnauthorized: client.mode === 'require',
    minVersion: versions[0],
    maxVersion: versions.at(-1),
    ciphers: cipherOption(settings.ciphers, settings.suites),
    honorCipherOrder: settings.honorsCipherOrder,
    dhparam: 'auto',
    secureOptions: constants.SSL_OP_NO_RENEGOTIATION | (resumes ? 0 : constants.SSL_OP_NO_TICKET),

    ALPNCallback: ({ protocols }) => chooseProtocol(alpn, protocols),
  }
}

/** A worker's TLS contexts. One is made at its first handshake, and again when its files change. */
export class Contexts {
  private readonly made = new LRUCache<string, Context>({ max: 10_000, ttl: LIFETIME_MS })
  private readonly logged = new LRUCache<string, true>({ max: 1000, ttl: COMPLAINT_INTERVAL_MS })

  constructor(
    private readonly worker: WorkerContext,
    private readonly onSecure: (socket: TLSSocket) => void,
  ) {}

  /** Null, with the reason logged, if this handshake can't be made. */
  find({ used, server: { vhost } }: Handshake): Context | null {
    const who = vhost ? vhostLabel(vhost) : 'The main server'
    try {
      return this.from(used, readCredentials(this.worker.environment.files, used), true)
    } catch (error) {
      const old = this.fromKeptPair(used)
      const outcome = old ? 'keeps its last good certificate' : "can't serve HTTPS"
      this.complain(`${who} ${outcome}: ${messageOf(error)}.`)
      return old
    }
  }

  private fromKeptPair(settings: TlsSettings): Context | null {
    const own = lastGoodCredentials(this.worker.environment, settings)
    try {
      return own && this.from(settings, own, false)
    } catch {
      return null
    }
  }

  private from(settings: TlsSettings, own: Credentials, isCurrent: boolean): Context {
    const trust = readTrust(this.worker.environment.files, settings.client)
    const content = [own.certificates, trust.authorities, trust.revocations].join('\0')
    const key = keyOf(settings)
    const known = this.made.get(key)
    if (known?.content === content) return known
    const server = createServer(contextOptions(settings, own, trust), this.onSecure)
    server.on('tlsClientError', (_, socket) => socket.destroy())
    const context = { server, leaf: own.leaf, authorities: trust.authorities, content }
    this.made.set(key, context)
    if (isCurrent) keepPair(this.worker.environment, settings)
    return context
  }

  private complain(message: string): void {
    if (this.logged.has(message)) return
    this.logged.set(message, true)
    this.worker.errorLog.add(message)
  }
}
