import { STATUS_CODES } from 'node:http'
import { toBytes, toText } from '../directives/bytes.ts'
import type { Environment } from '../directives/environment.ts'
import { traceLogs } from '../directives/logs/access.ts'
import type { SiteRequest } from '../directives/request.ts'
import { formatAddress } from '../model/address.ts'
import { vhostLabel } from '../model/label.ts'
import type { Answer, Preview, PreviewRequest, Step } from '../model/preview.ts'
import { chooseVhost } from './choose.ts'
import { decide } from './decide.ts'
import type { Decided, Decision } from './decision.ts'
import type { RoutingTable } from './table.ts'
import { previewHandshake, sniOf } from './tls/preview-handshake.ts'

const NOT_LISTENING: Answer = {
  listening: false,
  vhost: null,
  status: null,
  file: null,
  location: null,
  upstream: null,
}

/** The request that a client would send. Unless one is named, the client is on this machine. */
export function toSiteRequest(request: PreviewRequest, tls: SiteRequest['tls']): SiteRequest {
  const { ip, port, host, target, method = 'GET' } = request
  const headers = new Map<string, string>()
  for (const [written, value] of Object.entries(request.headers ?? {})) {
    const name = written.toLowerCase()
    headers.set(name, [headers.get(name) ?? [], toBytes(value.trim())].flat().join(', '))
  }
  if (host === null) headers.delete('host')
  else headers.set('host', toBytes(host.replace(/^[ \t]+|[ \t]+$/g, '')))
  return {
    ip,
    port,
    client: request.client ?? (ip.includes(':') ? '::1' : '127.0.0.1'),
    clientPort: 0,
    tls,
    method,
    target: toBytes(target),
    version: host === null ? '1.0' : '1.1',
    headers: Object.fromEntries(headers),
  }
}

function toAnswer({ decision, exchange }: Decided): Answer {
  const { vhost } = exchange.visit.server
  const sent = 'upstream' in decision ? undefined : decision
  const script = decision.kind === 'script' ? decision.file : null
  const location = sent?.headers.find(([name]) => name.toLowerCase() === 'location')?.[1]
  return {
    listening: true,
    vhost: vhost && { id: vhost.id, serverName: vhost.serverName, label: vhostLabel(vhost) },
    status: sent?.status ?? null,
    file: decision.kind === 'file' && decision.parts?.length !== 0 ? decision.path : script,
    location: location === undefined ? null : toText(location),
    upstream: 'upstream' in decision ? decision.upstream : null,
    ...(exchange.visit.request.tls && { https: true }),
  }
}

/** The answer for a connection that gets no further than its handshake. */
function refusedAtHandshake(
  table: RoutingTable,
  request: PreviewRequest,
  status: number | null,
): Answer {
  const name = sniOf(request)?.toLowerCase() ?? null
  const vhost = chooseVhost(table, request.ip, request.port, name, '')
  const ref = vhost && { id: vhost.id, serverName: vhost.serverName, label: vhostLabel(vhost) }
  return { ...NOT_LISTENING, listening: true, vhost: ref, status }
}

function resultStep({ status, file, location, upstream }: Answer): Step {
  if (status === null && upstream === null)
    return { phase: 'result', outcome: 'refused', text: 'The TLS handshake fails.' }
  if (status === null)
    return { phase: 'result', outcome: 'won', text: `It is passed to ${upstream}.` }
  const detail = location ? `, to ${location}` : file ? `, with ${file}` : ''
  const text = `The answer is ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd() + `${detail}.`
  return { phase: 'result', outcome: status < 400 ? 'won' : 'refused', text }
}

/** Null if a request to an open listener wouldn't get past the handshake. */
export async function decisionFor(
  table: RoutingTable,
  request: PreviewRequest,
  environment: Environment,
): Promise<Decision | null> {
  const { session, end } = previewHandshake(table, request, environment)
  return end ? null : (await decide(table, toSiteRequest(request, session), environment)).decision
}

/** What a request would get, with no steps. */
export async function answerFor(
  table: RoutingTable,
  request: PreviewRequest,
  environment: Environment,
): Promise<Answer> {
  if (!table.socketFor(request.ip, request.port)) return NOT_LISTENING
  const { session, end } = previewHandshake(table, request, environment)
  if (end) return refusedAtHandshake(table, request, end.status)
  return toAnswer(await decide(table, toSiteRequest(request, session), environment))
}

/** What a request would get, and why. */
export async function preview(
  table: RoutingTable,
  request: PreviewRequest,
  environment: Environment,
): Promise<Preview> {
  const socket = table.socketFor(request.ip, request.port)
  const source = { vhostId: null, field: 'listeners' } as const
  if (!socket) {
    const text = `Nothing listens on ${formatAddress(request)}, so the connection is refused.`
    const steps: Step[] = [{ phase: 'listener', outcome: 'refused', text, source }]
    return { ...NOT_LISTENING, address: null, tls: null, headers: [], steps }
  }
  const text = `The listener on ${formatAddress(socket)} accepts the connection to ${formatAddress(request)}.`
  const steps: Step[] = [{ phase: 'listener', outcome: 'won', text, source }]
  const address = table.groupFor(request.ip, request.port)?.address ?? null
  const { session, tls, end, steps: handshake } = previewHandshake(table, request, environment)
  steps.push(...handshake)
  if (end) {
    const refusal = refusedAtHandshake(table, request, end.status)
    return { ...refusal, address, tls, headers: [], steps: [...steps, resultStep(refusal)] }
  }
  const decided = await decide(table, toSiteRequest(request, session), environment, steps)
  const { decision, exchange } = decided
  traceLogs(exchange)
  const answer = toAnswer(decided)
  const sent = 'upstream' in decision ? [] : decision.headers
  const headers = sent.map(([name, value]): [string, string] => [name, toText(value)])
  return { ...answer, address, tls, headers, steps: [...steps, resultStep(answer)] }
}
