import { lookup } from 'node:dns/promises'
import { once } from 'node:events'
import { connect, isIP, type LookupFunction, type Socket } from 'node:net'
import { connect as connectTls } from 'node:tls'
import type { UpstreamTls } from '../../directives/proxy/upstream.ts'
import { AddressChecker, type Guard } from './address-guard.ts'
import { certificateFault, UpstreamContexts } from './certificate.ts'
import { UnreachedError } from './failure.ts'

export interface Dialling {
  host: string
  port: number
  /** A Unix socket, in place of the host and port. */
  socket: string | null
  /** Null for a plain connection. */
  tls: UpstreamTls | null
  /** The name that the certificate must bear, if not `host`. */
  name?: string
  guard: Guard
  /** In milliseconds, for the look-up, the connection and the handshake together. */
  timeout: number
}

/** With less room than one read, a socket stops and starts again at each. */
const WHOLE_READS = { highWaterMark: 64 * 1024 }

export class Dialler {
  private readonly addresses = new AddressChecker()
  private readonly contexts = new UpstreamContexts()

  /** Opens a connection to an upstream, or rejects with `UnreachedError`. */
  dial(dialling: Dialling): Promise<Socket> {
    return this.open(dialling).catch((error: unknown) => {
      throw new UnreachedError(error as Error)
    })
  }

  /** The socket dials only what was checked here, so no second look-up can answer differently. */
  private checkedLookup({ guard, port }: Dialling): LookupFunction {
    return (host, _options, done) => {
      lookup(host, { all: true })
        .then(async (addresses) => {
          for (const { address } of addresses) await this.addresses.check(guard, address, port)
          return addresses
        })
        .then(
          (addresses) => done(null, addresses),
          (error: unknown) => done(error as Error, []),
        )
    }
  }

  private async open(dialling: Dialling): Promise<Socket> {
    const { host, port, socket: path, tls, name = host, guard, timeout } = dialling
    if (path === null && isIP(host)) await this.addresses.check(guard, host, port)
    const where =
      path === null
        ? { host, port, autoSelectFamily: true, lookup: this.checkedLookup(dialling) }
        : { path }
    const secure =
      tls &&
      connectTls({
        ...where,
        secureContext: this.contexts.for(tls),
        servername: isIP(name) ? undefined : name,
        ALPNProtocols: ['http/1.1'],
        // `certificateFault` judges these, each by its own directive.
        rejectUnauthorized: false,
        checkServerIdentity: () => undefined,
      })
    const socket = secure ?? connect({ ...where, ...WHOLE_READS })
    const late = () => socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }))
    const timer = setTimeout(late, timeout)
    await once(socket, secure ? 'secureConnect' : 'connect').finally(() => clearTimeout(timer))
    socket.on('error', () => {})
    const fault = secure && certificateFault(secure, name, tls)
    if (!fault) return socket.setNoDelay(true).setKeepAlive(true, 60_000)
    socket.destroy()
    throw new Error(fault)
  }
}
