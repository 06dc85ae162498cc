import { formatAddress } from '../../model/address.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import type { LiveCheck } from '../../model/trace.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { schemeOf } from '../../routing/tls/handshake.ts'
import { sniOf } from '../../routing/tls/preview-handshake.ts'
import { isLocalIp, type Surroundings } from '../surroundings.ts'
import { causeOf, Connection } from '../raw-http/connection.ts'
import { differencesFrom } from '../raw-http/differences.ts'
import { headerOf, whyUnsendable } from '../raw-http/message.ts'

const NOT_FORWARDED = 'A forward-proxy request is never sent, since it would reach another server.'

/**
 * Sends a request to this server's own listener, and holds the response against the preview.
 * `table` must be the one that is live. `failed` names the listeners that couldn't be opened, whose
 * ports may belong to another program.
 */
export async function checkLive(
  table: RoutingTable,
  request: PreviewRequest,
  around: Surroundings,
  failed: string[] = [],
): Promise<LiveCheck> {
  const { ip, port } = request
  const address = formatAddress(request)
  const socket = table.socketFor(ip, port)
  if (!socket || failed.includes(formatAddress(socket))) {
    return without('not-sent', `This server doesn't listen on ${address}.`)
  }
  if (!isLocalIp(ip, around.localIps)) {
    return without('not-sent', `${ip} isn't an address of this machine.`)
  }
  const refusal = whyUnsendable(request)
  if (refusal !== null) return without('not-sent', refusal)
  if (await isForwarded(table, request, around)) return without('not-sent', NOT_FORWARDED)

  if (request.clientCertificate) return without('not-sent', 'Hostyard has no certificate to show.')
  const { client } = request
  const canBind =
    client !== undefined &&
    isLocalIp(client, around.localIps) &&
    client.includes(':') === ip.includes(':')
  let connection: Connection | undefined
  try {
    connection = await Connection.open({
      host: ip,
      port,
      localAddress: canBind ? client : undefined,
      serverName: schemeOf(table, request) === 'https' ? (sniOf(request) ?? ip) : undefined,
    })
    const sent = { ...request, client: connection.client }
    if (await isForwarded(table, sent, around)) return without('not-sent', NOT_FORWARDED)
    const expected = await preview(table, sent, around)
    const response = await connection.send(sent)
    const differences = differencesFrom(expected, sent, response, around.files)
    const from =
      client !== undefined && client !== sent.client
        ? ` It was sent from ${sent.client}, not ${client}.`
        : ''
    const remark =
      differences.length > 0
        ? `The real answer differs from the preview: ${differences.join(', and ')}.`
        : expected.upstream === null
          ? `${address} answered ${response.status}, as the preview says.`
          : `${address} answered ${response.status}. The preview leaves that to ${expected.upstream}.`
    return {
      outcome: differences.length > 0 ? 'differs' : 'agrees',
      message: remark + from,
      status: response.status,
      location: headerOf(response, 'location'),
      headers: response.headers,
      differences,
    }
  } catch (error) {
    const { status, upstream } = await answerFor(table, request, around)
    if (status === null && upstream === null) {
      return without('agrees', `The TLS handshake with ${address} failed, as the preview says.`)
    }
    const difference = `no answer came: ${causeOf(error)}`
    return { ...without('differs', `From ${address}, ${difference}.`), differences: [difference] }
  } finally {
    connection?.close()
  }
}

// Only a target that names a server can make a forward-proxy request.
async function isForwarded(table: RoutingTable, request: PreviewRequest, around: Surroundings) {
  if (request.target.startsWith('/')) return false
  return (await answerFor(table, request, around)).upstream !== null
}

function without(outcome: LiveCheck['outcome'], message: string): LiveCheck {
  return { outcome, message, status: null, location: null, headers: [], differences: [] }
}
