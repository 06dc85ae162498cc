import { once } from 'node:events'
import { getHeader } from '../../directives/header-list.ts'
import { judgeResponse, type ScriptVerdict } from '../../directives/scripts/response.ts'
import type { Decided } from '../../routing/decision.ts'
import { upstreamResponseHeaders } from '../../routing/responses.ts'
import { bodyStream } from '../content/compress.ts'
import { writeHead, cutShort, type Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { runCgi } from './cgi.ts'
import { callFastCgi } from './fastcgi.ts'
import { readHead, ScriptFailure } from './job.ts'
import { releaseBody, requestBody, type RequestBody } from './request-body.ts'

type Output = AsyncGenerator<Buffer>
type Send = Extract<ScriptVerdict, { kind: 'send' }>

/** What becomes of a request that the script's own response doesn't answer. */
interface Otherwise {
  fail(failure: Failure): void
  follow(verdict: Exclude<ScriptVerdict, Send>): Promise<void>
}

/** So that one script can't fill the disk through the error log. */
const MOST_LOGGED = 64 * 1024

const PATIENCE_MS = 1000

interface ClientWatch {
  /** Aborted when the client leaves. */
  signal: AbortSignal
  /** Says that the script has written something. */
  progress(): void
  stop(): void
}

/**
 * In HTTP/1, a client that has gone looks like one that has only closed its sending side, until a
 * write fails. So such a client counts as gone once the script has been silent for a moment.
 */
function watchClient({ connection, request, response }: Delivery): ClientWatch {
  const controller = new AbortController()
  const socket = request.version === '2.0' ? null : connection.socket
  let timer: NodeJS.Timeout | undefined
  const left = () => controller.abort()
  const startTimer = () => {
    timer = setTimeout(() => (response.writableNeedDrain ? timer?.refresh() : left()), PATIENCE_MS)
  }
  response.on('close', left)
  if (socket?.readableEnded) startTimer()
  else socket?.on('end', startTimer)
  return {
    signal: controller.signal,
    progress: () => void timer?.refresh(),
    stop() {
      clearTimeout(timer)
      response.off('close', left)
      socket?.off('end', startTimer)
    },
  }
}

function errorLogger(delivery: Delivery, name: string): (bytes: Buffer) => void {
  let room = MOST_LOGGED
  return (bytes) => {
    const lines = bytes.toString('utf8', 0, Math.max(room, 0)).split(/\r?\n/).filter(Boolean)
    for (const line of lines) delivery.worker.errorLog.add(`${name}: ${line}`, delivery)
    room -= bytes.length + 200 * lines.length
  }
}

async function discard(output: Output): Promise<void> {
  while (!(await output.next()).done);
}

/** Writes each piece of the output at once, and asks for no more than the client takes. */
async function send(
  { worker, request, response }: Delivery,
  decided: Decided<'script'>,
  { status, headers, body }: Send,
  { first, output, client }: { first: Buffer; output: Output; client: ClientWatch },
): Promise<void> {
  const bodiless = !body || request.method === 'HEAD'
  if (bodiless) await discard(output)
  writeHead(response, status, upstreamResponseHeaders(decided.exchange, status, headers))
  if (bodiless) return void response.end()
  const declared = Number(getHeader(headers, 'Content-Length') ?? NaN)
  const wrongLength = () => new ScriptFailure(500, `Its body isn't ${declared} bytes long.`)
  const sink = bodyStream(response, decided.exchange.compress, 'at once')
  let sent = 0
  for (
    let next: IteratorResult<Buffer> = { value: first };
    !next.done;
    next = await output.next()
  ) {
    client.progress()
    worker.spent.count(next.value)
    if ((sent += next.value.length) > declared) throw wrongLength()
    if (!sink.write(next.value)) await once(sink, 'drain', { signal: client.signal })
  }
  if (sent < declared) throw wrongLength()
  sink.end()
}

/** Carries out a script decision. It never rejects. */
export async function runScript(
  delivery: Delivery,
  decided: Decided<'script'>,
  otherwise: Otherwise,
): Promise<void> {
  const { exchange } = decided
  const { runner, file, upstream } = decided.decision
  const variables = new Map(decided.decision.variables)
  const name = file ?? upstream
  const client = watchClient(delivery)

  let body: RequestBody | undefined
  let output: Output | undefined
  try {
    body = await requestBody(delivery, exchange)
    variables.delete('HTTP_TRANSFER_ENCODING')
    if (body.length === undefined) variables.delete('CONTENT_LENGTH')
    else variables.set('CONTENT_LENGTH', body.length)
    const log = errorLogger(delivery, name)
    const job = { variables, body: body.stream, log, signal: client.signal }
    const { scripts, health } = delivery.worker
    output =
      runner.kind === 'cgi'
        ? runCgi(runner, job, scripts)
        : callFastCgi(runner, job, health.of(runner.server))
    const { headers, rest: first } = await readHead(output, name)
    const verdict = judgeResponse(exchange, runner, headers)
    if (verdict.kind === 'send') await send(delivery, decided, verdict, { first, output, client })
    else await discard(output).then(() => otherwise.follow(verdict))
  } catch (error) {
    const known = error instanceof ScriptFailure
    const reason = known ? error.message : `Running ${name} failed: ${String(error)}`
    if (client.signal.aborted) delivery.response.destroy()
    else if (delivery.response.headersSent) cutShort(delivery, reason)
    else otherwise.fail({ status: known ? error.status : 500, reason })
  } finally {
    client.stop()
    releaseBody(delivery, body)
    await output?.return(undefined)
  }
}
