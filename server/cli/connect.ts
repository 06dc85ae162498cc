import { request as httpRequest, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import { resolve } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Command } from 'commander'
import { createClient, type Client } from '../api/client.ts'
import { askSupervisor, connectToSocket } from '../protocol/local-sockets.ts'
import { CommandError } from './command-error.ts'
import { warn } from './output.ts'

type Send = (request: Request) => Response | Promise<Response>

const RETRY_MS = 50
const LONGEST_WAIT_MS = 120_000

export function dataDirOf(command: Command): string {
  return resolve(command.optsWithGlobals<{ data: string }>().data)
}

/**
 * Gives a command the API: that of the running server through its socket, or else one in this
 * process. A command can't tell which, so there is one code path.
 */
export async function withClient<Result>(
  command: Command,
  work: (client: Client) => Promise<Result>,
): Promise<Result> {
  const dataDir = dataDirOf(command)
  const probe = await connectToServer(dataDir)
  if (probe) {
    probe.destroy()
    return work(clientOn((request) => sendToServer(dataDir, request)))
  }
  // These take a while to load, and a running server has them already.
  const { openControl } = await import('../control/control.ts')
  const { createApi } = await import('../api/app.ts')
  const control = await openControl(dataDir)
  try {
    const api = createApi(control.parts)
    const { stored } = control.parts
    const { revision } = stored
    const result = await work(
      clientOn((request) => api.fetch(request, { arrival: { via: 'local' } })),
    )
    // With the wrong --data, a write would otherwise look as if it had gone live.
    if (stored.revision > revision)
      warn(`No server runs on ${dataDir}, so this goes live when one starts there.`)
    return result
  } finally {
    await control.close()
  }
}

/** Gives null if no server runs. Waits for a control process that is starting or being replaced. */
async function connectToServer(dataDir: string): Promise<Socket | null> {
  for (let waited = 0; ; waited += RETRY_MS) {
    const socket = await connectToSocket(dataDir, 'control.sock')
    if (socket) return socket
    const state = await askSupervisor(dataDir, { type: 'state' })
    if (!state) return null
    if (state.error !== null || waited > LONGEST_WAIT_MS) {
      const why = state.error ?? 'It is taking long to start.'
      throw new CommandError(`The server on ${dataDir} has no control process. ${why}`)
    }
    await sleep(RETRY_MS)
  }
}

function clientOn(send: Send): Client {
  return createClient('http://localhost', {
    fetch: async (input: string | URL | Request, init?: RequestInit) =>
      send(new Request(input, init)),
  })
}

async function sendToServer(dataDir: string, request: Request): Promise<Response> {
  const body = Buffer.from(await request.arrayBuffer())
  try {
    const socket = await connectToServer(dataDir)
    if (!socket) throw new Error('it has stopped')
    const response = await exchange(socket, request, body)
    const bytes = await buffer(response)
    return new Response(bytes.length > 0 ? bytes : null, {
      status: response.statusCode,
      headers: { 'content-type': response.headers['content-type'] ?? '' },
    })
  } catch (error) {
    if (error instanceof CommandError) throw error
    const way = 'See with "hostyard history" whether a change was stored.'
    throw new CommandError(`Lost the server (${(error as Error).message}). ${way}`)
  }
}

function exchange(socket: Socket, { url, method, headers }: Request, body: Buffer) {
  return new Promise<IncomingMessage>((resolve, reject) => {
    const options = { method, headers: Object.fromEntries(headers), createConnection: () => socket }
    httpRequest(url, options, resolve).on('error', reject).end(body)
  })
}
