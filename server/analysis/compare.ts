import { formatAddress } from '../model/address.ts'
import type { Comparison } from '../model/comparison.ts'
import { answerSchema, type PreviewRequest } from '../model/preview.ts'
import { preview } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { describeAnswer, describeRequest } from './answers.ts'
import { InputError } from './input.ts'
import { configProbes } from './probes/probes.ts'
import { socketsOf } from './reach/endpoints.ts'
import { RequestFinder } from './reach/request-finder.ts'
import type { Surroundings } from './surroundings.ts'
import { parseWebUrl, type WebUrl } from './url.ts'
import { causeOf, Connection } from './raw-http/connection.ts'
import { differencesFrom } from './raw-http/differences.ts'
import { headerOf, whyUnsendable } from './raw-http/message.ts'

const DEFAULT_LIMIT = 2000
const MAX_FAILURES_IN_A_ROW = 5

interface CompareOptions {
  /** The running server, such as `http://192.0.2.1:80`. */
  url: string
  /** The config's IP and port that the server stands for, if not those of the URL. */
  ip?: string
  port?: number
  /** The most probes to send. */
  limit?: number
}

/**
 * Sends probes derived from the config to one server, one at a time, and lists the answers that
 * differ from Hostyard's decisions. Every target is a path, so none is a forward-proxy request, and
 * no redirect is followed. Throws InputError for a bad URL or a server that can't be reached.
 */
export async function compare(
  table: RoutingTable,
  options: CompareOptions,
  around: Surroundings,
): Promise<Comparison> {
  const url = parseWebUrl(options.url)
  if (!url)
    throw new InputError('url', 'Must be an http or https URL, such as http://192.0.2.1:80.')
  const { server, client } = await locate(url)
  const endpoint = endpointFor(table, options.ip ?? server, options.port, url)

  const result: Comparison = { sent: 0, skipped: 0, truncated: false, differences: [] }
  let failures = 0
  for (const probe of configProbes(new RequestFinder(table, around), endpoint)) {
    if (result.sent >= (options.limit ?? DEFAULT_LIMIT) || failures >= MAX_FAILURES_IN_A_ROW) {
      return { ...result, truncated: true }
    }
    const request = { ...probe, host: withPort(probe, url), client }
    const decided = await preview(table, request, around)
    if (decided.status === null || whyUnsendable(request) !== null) {
      result.skipped++
      continue
    }
    result.sent++
    const serverName = url.scheme === 'https' ? (probe.host ?? server) : undefined
    const response = await Connection.open({ host: server, port: url.port, serverName })
      .then((connection) => connection.send(request))
      .catch(causeOf)
    const answered = typeof response !== 'string'
    failures = answered ? 0 : failures + 1
    const [difference] = answered
      ? differencesFrom(decided, request, response, around.files)
      : [`no answer came: ${response}`]
    if (difference === undefined) continue
    result.differences.push({
      request,
      expected: answerSchema.parse(decided),
      status: answered ? response.status : null,
      location: answered ? headerOf(response, 'location') : null,
      message:
        `${describeRequest(probe)}${probe.method ? ` (${probe.method})` : ''}: ${difference}. ` +
        `Hostyard would answer from ${describeAnswer(decided)}.`,
    })
  }
  return result
}

// The name is resolved once, so every probe goes to the same machine.
async function locate(url: WebUrl): Promise<Connection> {
  try {
    const connection = await Connection.open({ host: url.ip ?? url.name, port: url.port })
    connection.close()
    return connection
  } catch (error) {
    throw new InputError(
      'url',
      `Can't reach ${url.authority}: ${causeOf(error)}. Nothing was compared.`,
    )
  }
}

function endpointFor(table: RoutingTable, ip: string, chosen: number | undefined, url: WebUrl) {
  const [only, ...more] = new Set(socketsOf(table).map(({ port }) => port))
  const port = chosen ?? (more.length === 0 ? only : undefined) ?? url.port
  if (table.socketFor(ip, port)) return { ip, port }
  const listeners = table.listeners.map(({ address }) => address).join(', ') || 'none'
  throw new InputError(
    'url',
    `The config doesn't listen on ${formatAddress({ ip, port })} (its listeners: ${listeners}). ` +
      'Give the IP and port of the config that this server stands for.',
  )
}

// A server builds its own URLs from the port in `Host`, so a probe names it as a browser would.
function withPort({ host, port }: PreviewRequest, { scheme }: WebUrl): string | null {
  return host === null || port === (scheme === 'https' ? 443 : 80) ? host : `${host}:${port}`
}
