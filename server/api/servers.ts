import { createServer, type RequestListener, type Server } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { Refusal } from '../model/refusal.ts'
import { canonicalIp, splitHostPort } from '../model/address.ts'
import type { Api } from './app.ts'
import { NO_CONTENT_POLICY } from './content-policy.ts'
import { dashboardFiles } from './dashboard.ts'
import { problemResponse } from './problem.ts'
import { secureServer, type PairFiles } from './secure-server.ts'

export interface AdminOptions {
  /** The host that `--admin` named. */
  host: string
  dashboardUrl: URL | null
  dashboardDir: string
  /** Set to serve HTTPS. */
  pair?: PairFiles | null
  /** How long a handshake or the headers may take, and a body may pause. */
  patienceMs?: number
}

const SAFETY_HEADERS = {
  'Content-Security-Policy': NO_CONTENT_POLICY,
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
}

/** The API and the dashboard, for the admin port. */
export function adminServer(api: Api, options: AdminOptions): Server {
  const { host, dashboardUrl, dashboardDir, pair, patienceMs = 20_000 } = options
  const dashboard = dashboardFiles(dashboardDir)
  const names = ['localhost', host.toLowerCase(), dashboardUrl?.hostname]
  const answer = getRequestListener((request, { incoming, outgoing }) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) outgoing.setHeader(name, value)
    // A stranger's page could point its own name at this address, and then call it as its origin.
    const asked = splitHostPort(incoming.headers.host ?? '').host.toLowerCase()
    if (canonicalIp(asked) === null && !names.includes(asked)) {
      const way = 'Use its IP address, or start Hostyard with --dashboard-url.'
      return problemResponse(new Refusal('forbidden', `This Host is not the dashboard's. ${way}`))
    }
    if (!incoming.url?.startsWith('/api/')) return dashboard.fetch(request)
    const clientIp = canonicalIp(incoming.socket.remoteAddress ?? '') ?? ''
    return api.fetch(request, { arrival: { via: 'network', clientIp, dashboardUrl } })
  })
  const timeouts = {
    // Closing an idle connection early races with a client's next request.
    keepAliveTimeout: 65_000,
    handshakeTimeout: patienceMs,
    headersTimeout: patienceMs,
    requestTimeout: 300_000,
    connectionsCheckingInterval: 1000,
  }
  const listener: RequestListener = (incoming, outgoing) => {
    // Silence after a whole request is the server's own: a long import, or a stream of events.
    outgoing.setTimeout(patienceMs, () => incoming.complete || incoming.socket.destroy())
    void answer(incoming, outgoing)
  }
  return pair ? secureServer(pair, timeouts, listener) : createServer(timeouts, listener)
}

/** The API with no login, for the control socket. */
export function localServer(api: Api): Server {
  const answer = getRequestListener((request) => api.fetch(request, { arrival: { via: 'local' } }))
  return createServer((...exchange) => void answer(...exchange))
}
