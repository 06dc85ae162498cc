import { rootCertificates } from 'node:tls'
import acme from 'acme-client'
import { Agent, request } from 'undici'
import { version } from '../../deployment/version.ts'
import { AcmeProblem, problemFrom, type ProblemDocument } from './problem.ts'

const REQUEST_LIMIT_MS = 30_000
const LONGEST_WAIT_MS = 31 * 86_400_000

export interface Session {
  client: acme.Client
  /** The time that the last response's `Retry-After` named, or 0. */
  retryAfter: number
  signal: AbortSignal
}

interface SessionOptions extends acme.ClientOptions {
  caCertificate: string | null
  signal: AbortSignal
}

/**
 * Runs `work` with a client whose requests go through `send`. acme-client's own transport is global,
 * sleeps through a `Retry-After` of any length, and drops the type of each problem.
 */
export async function withSession<Result>(
  { caCertificate, signal, ...options }: SessionOptions,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const ca = caCertificate === null ? undefined : [caCertificate, ...rootCertificates]
  const agent = new Agent({ connect: { ca }, maxResponseSize: 1024 * 1024 })
  const session = { client: new acme.Client(options), retryAfter: 0, signal }
  const { http } = session.client as unknown as { http: { request: unknown } }
  http.request = async (url: string, method: string, { data }: { data?: object } = {}) => {
    const response = await send(agent, url, method, data, signal)
    const { status, headers } = response
    session.retryAfter = retryTime(headers['retry-after'], Date.now())
    const document: ProblemDocument = typeof response.data === 'object' ? response.data : {}
    if (
      url === options.directoryUrl &&
      status !== 429 &&
      status < 500 &&
      !('newOrder' in document)
    ) {
      throw new AcmeProblem('not-acme', `${url} answered ${status}, with no ACME directory.`)
    }
    // acme-client repeats a request whose nonce was stale.
    if (status < 400 || document.type === 'urn:ietf:params:acme:error:badNonce') return response
    const type = status === 429 ? 'rateLimited' : status >= 500 ? 'serverInternal' : ''
    const fallback = { type, detail: `${url} answered ${status}.` }
    throw problemFrom({ ...fallback, ...document }, { retryAfter: session.retryAfter })
  }
  try {
    return await work(session)
  } finally {
    await agent.destroy()
  }
}

async function send(agent: Agent, url: string, method: string, data: unknown, signal: AbortSignal) {
  try {
    const { statusCode, headers, body } = await request(url, {
      dispatcher: agent,
      method: method.toUpperCase(),
      headers: { 'Content-Type': 'application/jose+json', 'User-Agent': `Hostyard/${version}` },
      body: JSON.stringify(data),
      headersTimeout: REQUEST_LIMIT_MS,
      bodyTimeout: REQUEST_LIMIT_MS,
      signal,
    })
    return { status: statusCode, headers, data: parsed(await body.text()) }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    throw new AcmeProblem('unreachable', message || (code ?? ''), { code })
  }
}

function parsed(text: string): object | string {
  try {
    return text.trimStart().startsWith('{') ? (JSON.parse(text) as object) : text
  } catch {
    return text
  }
}

/** `Retry-After` is a count of seconds, or a date. */
function retryTime(header: string | string[] | undefined, now: number): number {
  if (typeof header !== 'string') return 0
  const time = /^\d+$/.test(header) ? now + Number(header) * 1000 : Date.parse(header)
  return Number.isNaN(time) ? 0 : Math.min(time, now + LONGEST_WAIT_MS)
}
