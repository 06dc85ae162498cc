import { PassThrough, type Readable } from 'node:stream'
import { hasBody } from '../http/framing.ts'
import { cutShort, type DecisionOf, type Failure, type Delivery } from '../delivery.ts'
import { agentFor } from './agents.ts'
import { isStaleConnection, upstreamFailure } from './failure.ts'
import { headersToSend } from './headers.ts'
import { cameThroughForwardProxy, isLooping } from './hops.ts'
import { Relay } from './relay.ts'

// A URL object would resolve dot segments and re-encode what the engine has already settled.
const HTTP_URL = /^(https?:\/\/[^/?#]+)(.*)$/is
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/** Carries out a proxy decision, or calls `fail` while an error page can still be sent. */
export function passUpstream(
  delivery: Delivery,
  decision: DecisionOf<'proxy'>,
  fail: (failure: Failure) => void,
): void {
  const { request, response, site } = delivery
  const { method } = request
  if (method === 'CONNECT')
    return fail({ status: 501, reason: "CONNECT tunnels aren't supported." })
  const [, origin, rest = ''] = HTTP_URL.exec(decision.upstream) ?? []
  if (!origin) return fail({ status: 502, reason: 'The upstream is not an http or https URL.' })
  if (isLooping(request.headers)) {
    return fail(upstreamFailure(origin, new Error('the request is going round in a proxy loop')))
  }

  const untrusted = decision.forward || cameThroughForwardProxy(request.headers)
  const agent = agentFor(untrusted ? site.admin : null)
  const path = rest.startsWith('/') ? rest : `/${rest}`
  const headers = headersToSend(decision, request.headers)
  const body = hasBody(delivery.incoming) ? requestBody(delivery) : null

  const attempt = (mayRepeat: boolean) => {
    const relay = new Relay(delivery, decision, (error) => {
      const failure = upstreamFailure(origin, error)
      if (response.headersSent) cutShort(delivery, failure.reason)
      else if (mayRepeat && isStaleConnection(error)) attempt(false)
      else fail(failure)
    })
    agent.dispatch({ origin, path, method, headers, body }, relay)
  }
  attempt(body === null && SAFE_METHODS.has(method))
}

/** undici destroys a body that it gives up on, and the client's connection must outlive that. */
function requestBody({ incoming, response, request }: Delivery): Readable {
  if (request.headers.expect !== undefined && request.version !== '1.0') response.writeContinue()
  const body = incoming.pipe(new PassThrough())
  return body.on('error', () => {}).on('close', () => incoming.unpipe(body).resume())
}
