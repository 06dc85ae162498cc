import { socketsFor } from '../model/address.ts'
import type { PreviewRequest } from '../model/preview.ts'
import type { Trace, TraceRequest, UrlRequest } from '../model/trace.ts'
import { preview } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { withScheme } from '../routing/tls/handshake.ts'
import { describeAnswer } from './answers.ts'
import { InputError } from './input.ts'
import { RequestFinder } from './reach/request-finder.ts'
import type { Surroundings } from './surroundings.ts'
import { curlCommand } from './trace/curl.ts'
import { followRedirects, isRedirect, MAX_REDIRECTS } from './trace/follow.ts'
import { parseWebUrl, schemeOf, urlOf, type WebUrl } from './url.ts'

export { checkLive } from './trace/check-live.ts'

/** The story of one request and, with `follow`, of its redirects. Throws InputError for a bad URL. */
export async function trace(
  table: RoutingTable,
  input: TraceRequest,
  around: Surroundings,
  { follow }: { follow: boolean },
): Promise<Trace> {
  const request = 'url' in input ? requestForUrl(table, input, around) : input
  const scheme = 'url' in input ? webUrl(input.url).scheme : schemeOf(table, request)
  const ask = (request: PreviewRequest) => preview(table, request, around)
  const { visits, end, cycle } = follow
    ? await followRedirects(new RequestFinder(table, around), { request, scheme }, ask)
    : {
        visits: [{ url: urlOf(request, scheme), scheme, request, answer: await ask(request) }],
        end: 'answered' as const,
        cycle: [],
      }
  const hops = visits.map(({ url, scheme, request, answer }) => ({
    url,
    request,
    preview: answer,
    curl: curlCommand(request, scheme),
  }))
  const last = hops.at(-1)?.preview
  const loop = [...cycle, ...cycle.slice(0, 1)].map(({ url }) => url).join(' → ')
  const messages = {
    answered: last?.listening ? `Answered by ${describeAnswer(last)}.` : 'Nothing listens there.',
    redirected: `Redirects to ${last?.location}.`,
    left: `Redirects to ${last?.location}, which this server doesn't answer for.`,
    loop: `The redirects go round in a loop: ${loop}.`,
    'too-many': `Still redirecting after ${MAX_REDIRECTS} hops, where browsers give up.`,
  }
  const outcome = end === 'answered' && last && isRedirect(last) ? 'redirected' : end
  return { hops, end: outcome, message: messages[outcome] }
}

/** With no IP given, takes one where a vhost has the URL's name. Throws InputError for a bad URL. */
export function requestForUrl(
  table: RoutingTable,
  { url, noHost, ip, ...rest }: UrlRequest,
  around: Surroundings,
): PreviewRequest {
  const {
    authority,
    name,
    port,
    target,
    scheme,
    ip: literal,
  } = webUrl(withListeningPort(table, url))
  const finder = new RequestFinder(table, around)
  const local = name === 'localhost' ? '127.0.0.1' : literal
  const request = {
    ip: ip ?? local ?? finder.ipForName(name, port) ?? finder.defaultIp(port),
    port,
    host: noHost ? null : authority,
    target,
    ...rest,
  }
  return withScheme(table, request, scheme)
}

/** A name typed with no scheme or port means port 80, unless the server listens only elsewhere. */
function withListeningPort({ listeners }: RoutingTable, url: string): string {
  const ports = socketsFor(listeners).map(({ port }) => port)
  const [port] = ports
  if (port === undefined || ports.includes(80)) return url
  return url.trim().replace(/^[^:/?#]+(?=$|[/?#])/, `$&:${port}`)
}

function webUrl(text: string): WebUrl {
  const url = parseWebUrl(text)
  if (url) return url
  throw new InputError(
    'url',
    'Must be an http or https URL, such as http://www.example.com:8080/page.',
  )
}
