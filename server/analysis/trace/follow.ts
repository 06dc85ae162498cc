import type { Answer, PreviewRequest } from '../../model/preview.ts'
import type { Trace } from '../../model/trace.ts'
import { withScheme } from '../../routing/tls/handshake.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { isLocalIp } from '../surroundings.ts'
import { parseWebUrl, urlOf, type Scheme, type WebUrl } from '../url.ts'

/** Browsers give up after as many. */
export const MAX_REDIRECTS = 20

export interface Visit<A> {
  url: string
  scheme: Scheme
  request: PreviewRequest
  answer: A
}

export interface RedirectChain<A> {
  visits: Visit<A>[]
  end: Exclude<Trace['end'], 'redirected'>
  /** In a loop, the visits that repeat. */
  cycle: Visit<A>[]
}

/** Follows redirects for as long as they lead to this server. Nothing is sent and no name is resolved. */
export async function followRedirects<A extends Answer>(
  finder: RequestFinder,
  start: { request: PreviewRequest; scheme: Scheme },
  ask: (request: PreviewRequest) => Promise<A>,
): Promise<RedirectChain<A>> {
  const visits: Visit<A>[] = []
  let { request, scheme } = start
  for (;;) {
    const url = urlOf(request, scheme)
    const again = visits.findIndex((visit) => visit.url === url && isRepeat(visit.request, request))
    if (again >= 0) return { visits, end: 'loop', cycle: visits.slice(again) }
    if (visits.length > MAX_REDIRECTS) {
      return { visits, end: 'too-many', cycle: visits.slice(MAX_REDIRECTS / 2) }
    }
    const answer = await ask(request)
    visits.push({ url, scheme, request, answer })
    if (answer.location === null || !isRedirect(answer))
      return { visits, end: 'answered', cycle: [] }

    const next =
      URL.canParse(answer.location, url) && parseWebUrl(new URL(answer.location, url).href)
    const ip = next && nextIp(finder, next, url, request.ip)
    if (!next || !ip) return { visits, end: 'left', cycle: [] }
    const keepsMethod = request.method === 'HEAD' || answer.status === 307 || answer.status === 308
    request = { ...request, ip, port: next.port, host: next.authority, target: next.target }
    if (!keepsMethod) delete request.method
    delete request.sni
    scheme = next.scheme
    request = withScheme(finder.table, request, scheme)
  }
}

export function isRedirect({ status, location }: Answer): boolean {
  return location !== null && status !== null && status >= 300 && status < 400
}

function isRepeat(a: PreviewRequest, b: PreviewRequest): boolean {
  return a.ip === b.ip && a.host !== null && (a.method ?? 'GET') === (b.method ?? 'GET')
}

function nextIp(finder: RequestFinder, next: WebUrl, from: string, ip: string): string | undefined {
  const { table, around } = finder
  const { name, port } = next
  const stays = name === parseWebUrl(from)?.name || finder.isNamedAt(name, { ip, port })
  if (next.ip !== null && !stays) {
    const ours =
      isLocalIp(next.ip, around.localIps) ||
      table.groupFor(next.ip, port)?.address.includes(next.ip)
    return ours && table.socketFor(next.ip, port) ? next.ip : undefined
  }
  const found =
    next.ip ?? (stays ? ip : name === 'localhost' ? '127.0.0.1' : finder.ipForName(name, port))
  return found !== undefined && table.socketFor(found, port) ? found : undefined
}
