import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { Transform, type Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { serverLabel } from '../../directives/proxy/upstream-url.ts'
import type { Runner } from '../../directives/scripts/script.ts'
import { errorCode } from '../../model/error-code.ts'
import { noteAnswer, noteFailure, type Health } from '../proxy/health.ts'
import { ScriptFailure, type Job } from './job.ts'
import {
  END_REQUEST,
  record,
  RecordReader,
  requestHead,
  streamRecords,
  STDERR,
  STDIN,
  STDOUT,
} from './records.ts'

type FastCgiRunner = Extract<Runner, { kind: 'fastcgi' }>

const BUSY_PAUSE_MS = 20

const CAUSES: Record<string, [status: number, cause: string] | undefined> = {
  ENOENT: [503, "its socket doesn't exist. Is PHP-FPM running?"],
  EACCES: [503, "Hostyard's user may not open its socket. See listen.owner in the pool's config"],
  ECONNREFUSED: [503, 'it refused the connection. Is PHP-FPM running?'],
  EAGAIN: [503, 'its queue of connections stayed full'],
  ENOTFOUND: [502, "its name doesn't resolve"],
  EAI_AGAIN: [502, "its name couldn't be looked up"],
  ETIMEDOUT: [504, 'it fell silent for too long'],
  ECONNRESET: [503, 'it reset the connection'],
  EPIPE: [503, 'it closed the connection early'],
}

async function open({ server, timeout }: FastCgiRunner, { signal, body }: Job): Promise<Socket> {
  const { socket: path, host, port } = server.at
  const address = path === null ? { host, port } : { path }
  const deadline = performance.now() + timeout
  for (;;) {
    signal.throwIfAborted()
    const socket = connect({ ...address, noDelay: true, timeout })
    const cancel = () => socket.destroy(new Error('the client left'))
    signal.addEventListener('abort', cancel)
    socket.on('timeout', () => {
      // A script that waits for the client's body isn't silent, and the client has its own limit.
      if (body?.readableFlowing && !body.readableEnded) socket.setTimeout(timeout)
      else socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' }))
    })
    try {
      await once(socket, 'connect')
      return socket
    } catch (error) {
      signal.removeEventListener('abort', cancel)
      // A Unix socket with a full queue turns a connection away, where TCP would have it wait.
      if (errorCode(error) !== 'EAGAIN' || performance.now() > deadline) throw error
      await sleep(BUSY_PAUSE_MS)
    }
  }
}

function sendBody(body: Readable, socket: Socket): void {
  const framer = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      for (const one of streamRecords(STDIN, chunk)) this.push(one)
      done()
    },
    flush: (done) => done(null, record(STDIN)),
  })
  body.on('error', (error) => socket.destroy(error))
  body.pipe(framer).pipe(socket, { end: false })
}

/** Runs a script on a connection of its own, as Apache does. Closing that cancels it. */
export async function* callFastCgi(
  runner: FastCgiRunner,
  job: Job,
  health: Health,
): AsyncGenerator<Buffer> {
  health.requests++
  health.busy++
  try {
    const socket = await open(runner, job)
    const head = requestHead(job.variables)
    socket.write(job.body ? head : Buffer.concat([head, record(STDIN)]))
    if (job.body) sendBody(job.body, socket)
    const reader = new RecordReader()
    for await (const chunk of socket as AsyncIterable<Buffer>) {
      // The time that a slow client takes is no silence of the script's.
      socket.setTimeout(0)
      for (const { type, content } of reader.read(chunk)) {
        noteAnswer(health)
        if (type === STDOUT && content.length > 0) yield content
        else if (type === STDERR) job.log(content)
        else if (type === END_REQUEST) {
          socket.destroy()
          if (content[4] === 0) return
          throw new Error('it turned the request away')
        }
      }
      socket.setTimeout(runner.timeout)
    }
    throw new Error('it closed the connection early')
  } catch (error) {
    const [status, cause] = CAUSES[errorCode(error)] ?? [503, (error as Error).message]
    const sentence = cause.endsWith('?') ? cause : `${cause}.`
    const reason = `The FastCGI server ${serverLabel(runner.server.at)} failed: ${sentence}`
    if (!job.signal.aborted && !job.body?.errored) noteFailure(health, reason, 0)
    throw new ScriptFailure(status, reason)
  } finally {
    health.busy--
  }
}
