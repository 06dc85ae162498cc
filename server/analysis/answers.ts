import { formatAddress } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import type { Impact } from '../model/impact.ts'
import { vhostLabel } from '../model/label.ts'
import type { Answer, PreviewRequest, VhostRef } from '../model/preview.ts'
import type { Endpoint } from './reach/endpoints.ts'

/** Whether a client would get the same from both, whichever vhost gives it. */
export function sameResponse(a: Answer, b: Answer): boolean {
  return (
    a.listening === b.listening &&
    a.https === b.https &&
    a.status === b.status &&
    a.file === b.file &&
    a.location === b.location &&
    a.upstream === b.upstream
  )
}

export function whoAnswers({ listening, vhost }: Answer): string {
  if (!listening) return 'refused, with no listener'
  return vhost?.label ?? 'the main server'
}

/** Such as "200 with /srv/shop/index.html". */
export function describeResponse(answer: Answer): string {
  return describeContent(answer) + (answer.https ? ' over HTTPS' : '')
}

function describeContent({ listening, status, file, location, upstream }: Answer): string {
  if (!listening) return 'no connection'
  if (upstream !== null) return `passed to ${upstream}`
  if (status === null) return 'a failed TLS handshake'
  if (location !== null) return `${status} to ${location}`
  return file === null ? `${status}` : `${status} with ${file}`
}

export function describeAnswer(answer: Answer): string {
  if (!answer.listening) return whoAnswers(answer)
  return `${whoAnswers(answer)} (${describeResponse(answer)})`
}

/** Such as "shop.test/cart" or "/cart with no Host". */
export function describeRequest({ host, target }: { host: string | null; target: string }): string {
  if (host === null) return target === '/' ? 'A request with no Host' : `${target} with no Host`
  if (target === '/') return host
  return target.startsWith('/') ? host + target : target
}

export function vhostRef(vhost: Vhost): VhostRef {
  return { id: vhost.id, serverName: vhost.serverName, label: vhostLabel(vhost) }
}

export interface Difference {
  request: PreviewRequest
  before: Answer
  after: Answer
}

export function changesVhost(before: Answer, after: Answer): boolean {
  return before.listening !== after.listening || before.vhost?.id !== after.vhost?.id
}

export function toImpact(
  { request, before, after }: Difference,
  { other }: Endpoint,
  sideEffect: boolean,
): Impact {
  const { ip, port, host, target, client } = request
  const where = formatAddress({ ip: other && !ip.includes(':') ? '*' : ip, port })
  const subject = `${describeRequest(request)} on ${where}${client ? ` from ${client}` : ''}`
  const message = `${subject}: ${describeChange(before, after)}`
  return {
    ip,
    port,
    host,
    path: target,
    before,
    after,
    sideEffect,
    message,
    ...(client && { client }),
  }
}

export function describeChange(before: Answer, after: Answer): string {
  if (!changesVhost(before, after)) {
    return `was ${describeResponse(before)}, will be ${describeResponse(after)}`
  }
  const [was, will] = [whoAnswers(before), whoAnswers(after)]
  return `was ${was}, will be ${will === was ? 'another vhost of that name' : will}`
}
