import { once } from 'node:events'
import { request, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import { Exchange, type Server } from '../../directives/exchange.ts'
import { compileCondition } from '../../directives/expression/expression.ts'
import { linkOf } from '../../directives/proxy/route.ts'
import type { HealthCheck, Member } from '../../directives/proxy/upstream.ts'
import { createEnvironment } from '../../routing/environment.ts'
import { diallingOf } from '../../worker/proxy/agents.ts'
import type { Dialler } from '../../worker/proxy/dial.ts'
import { explain } from '../../worker/proxy/failure.ts'

export interface Probe {
  member: Member
  check: HealthCheck
  server: Server
}

const MOST_BODY = 1024 * 1024

async function startOfBody(response: IncomingMessage): Promise<string> {
  let body = ''
  for await (const chunk of response.setEncoding('latin1')) {
    body += chunk as string
    if (body.length > MOST_BODY) break
  }
  return body
}

/** The response, in the form that an expression reads. */
async function asExchange({ server, check }: Probe, target: string, response: IncomingMessage) {
  const { method } = check
  const ends = { ip: '127.0.0.1', port: 0, client: '127.0.0.1', clientPort: 0 }
  const visit = {
    request: { ...ends, tls: null, method, target, version: '1.1', headers: {} },
    server,
    environment: createEnvironment(),
    prepare: () => undefined,
    keyed: null,
    host: null,
    client: ends.client,
    failure: null,
    mayWait: false,
    matchSteps: 0,
    slowMatches: null,
  }
  const exchange = new Exchange(visit, method, target, {}, undefined)
  exchange.status = response.statusCode ?? 0
  exchange.contentType = response.headers['content-type'] ?? null
  exchange.headersOut = Object.entries(response.headers).map(([name, value]) => [
    name,
    String(value),
  ])
  exchange.setEnv('HC_BODY', await startOfBody(response))
  return exchange
}

async function ask(probe: Probe, socket: Socket): Promise<string | null> {
  const { member, check } = probe
  const { method, uri, condition } = check
  const base = member.at.path || '/'
  const path = uri ? `${base.replace(/\/$/, '')}/${uri.replace(/^\//, '')}` : base
  const headers = { Host: member.at.origin.replace(/^\w+:\/\//, ''), 'User-Agent': 'Hostyard' }
  const sent = request({ method, path, headers, createConnection: () => socket })
  const [response] = (await once(sent.end(), 'response')) as [IncomingMessage]
  sent.on('error', () => {})
  const status = response.statusCode ?? 0
  const answer = `it answered ${method} ${path} with ${status}`
  if (!condition) return status >= 200 && status < 400 ? null : answer
  const holds = compileCondition(condition, { vary: false })
  return holds(await asExchange(probe, path, response)) ? null : `${answer}, which fails hcexpr`
}

/** Checks a member once. Gives why it fails, as a clause, or null if it passes. */
export async function runProbe(dialler: Dialler, probe: Probe): Promise<string | null> {
  const { member, check, server } = probe
  const link = linkOf(server.settings)
  if (member.at.secure && !link.tls) return 'it needs SSLProxyEngine On'
  const limit = member.parameters.timeout ?? Math.min(Math.max(check.interval, 2000), 10_000)
  let socket: Socket | undefined
  const timer = setTimeout(() => socket?.destroy(new Error("it didn't answer in time")), limit)
  try {
    const dialling = diallingOf(member, link, null)
    socket = await dialler.dial({ ...dialling, timeout: Math.min(dialling.timeout, limit) })
    timer.refresh()
    return check.method === 'TCP' ? null : await ask(probe, socket)
  } catch (error) {
    return explain(error as Error)[1]
  } finally {
    clearTimeout(timer)
    socket?.destroy()
  }
}
