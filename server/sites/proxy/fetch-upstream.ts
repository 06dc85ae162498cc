import { PassThrough, type Readable } from 'node:stream'
import type { Dispatcher } from 'undici'
import type { DecisionOf, Delivery, Failure } from '../delivery.ts'
import { hasBody } from '../http/framing.ts'
import { agentFor } from './agents.ts'
import { isStaleConnection, upstreamFailure } from './failure.ts'
import { headersReceived, headersToSend } from './headers.ts'
import { cameThroughForwardProxy, isLooping } from './hops.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from './sink.ts'

export interface FetchOptions {
  /** Request headers to add or replace, by lower-case name. Null removes one. */
  headers?: Readonly<Record<string, string | null>>
  /** In place of the client's. */
  method?: string
  /** Sends no body, and runs on whatever becomes of the client and its response. */
  detached?: boolean
}

const HTTP_URL = /^(https?:\/\/[^/?#]+)(.*)$/is
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/**
 * Gets the response to a proxy decision from its upstream, and feeds it to `sink`, which may hear
 * of a failure before this returns. CONNECT and upgrades are tunnels, for `passUpstream`.
 */
export function fetchUpstream(
  delivery: Delivery,
  decision: DecisionOf<'proxy'>,
  sink: UpstreamSink,
  options: FetchOptions = {},
): Flow {
  const { request, response, site } = delivery
  const { method = request.method, detached } = options
  let current: Dispatcher.DispatchController | undefined
  let over = false
  let started = false
  const flow: Flow = {
    resume: () => current?.resume(),
    cancel() {
      over = true
      current?.abort(new Error('The fetch was cancelled.'))
    },
  }
  const fail = (failure: Failure) => {
    if (over) return flow
    flow.cancel()
    sink.fail(failure)
    return flow
  }
  const [, origin, rest = ''] = HTTP_URL.exec(decision.upstream) ?? []
  if (!origin) return fail({ status: 502, reason: 'The upstream is not an http or https URL.' })
  if (isLooping(request.headers)) {
    return fail(upstreamFailure(origin, new Error('the request is going round in a proxy loop')))
  }

  const untrusted = decision.forward || cameThroughForwardProxy(request.headers)
  const agent = agentFor(untrusted ? site.admin : null)
  const path = rest.startsWith('/') ? rest : `/${rest}`
  const headers = headersToSend(decision, request.headers)
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    if (value === null) headers.delete(name)
    else headers.set(name, value)
  }
  if (detached) headers.delete('content-length')
  const body = !detached && hasBody(delivery.incoming) ? requestBody(delivery) : null
  if (!detached) {
    const left = () => void fail(CLIENT_LEFT)
    delivery.connection.socket.on('end', left)
    response.on('close', () => {
      delivery.connection.socket.off('end', left)
      left()
    })
  }

  const attempt = (mayRepeat: boolean) =>
    agent.dispatch(
      { origin, path, method, headers, body },
      {
        onRequestStart(controller) {
          current = controller
          if (over) flow.cancel()
        },
        onResponseStart({ rawHeaders }, status) {
          if (status < 200) return
          started = true
          sink.start(status, headersReceived(Array.isArray(rawHeaders) ? rawHeaders : []), flow)
        },
        onResponseData(controller, chunk) {
          if (!sink.data(chunk)) controller.pause()
        },
        onResponseEnd() {
          over = true
          current = undefined
          sink.end()
        },
        onResponseError(_controller, error) {
          current = undefined
          if (!over && !started && mayRepeat && isStaleConnection(error)) attempt(false)
          else fail(upstreamFailure(origin, error))
        },
      },
    )
  attempt(body === null && SAFE_METHODS.has(method))
  return flow
}

/** undici destroys a body that it gives up on, and the client's connection must outlive that. */
function requestBody({ incoming, response, request }: Delivery): Readable {
  if (request.headers.expect !== undefined && request.version !== '1.0') response.writeContinue()
  const body = incoming.pipe(new PassThrough())
  return body.on('error', () => {}).on('close', () => incoming.unpipe(body).resume())
}
