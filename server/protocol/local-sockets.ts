import { once } from 'node:events'
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { connect, type Server, type Socket } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import type { SupervisorAnswer, SupervisorRequest } from './supervision.ts'

/** The Unix sockets in a data directory: the API with no login, and the supervisor's. */
type SocketName = 'control.sock' | 'supervisor.sock'

/** A Unix socket's path is cut off, in silence, at 104 bytes on macOS and 108 on Linux. */
const LONGEST_PATH = 100

/** Takes commands on a socket. The caller must hold the directory's lock. */
export async function listenOnSocket(
  server: Server,
  dataDir: string,
  name: SocketName,
): Promise<void> {
  removeSocket(dataDir, name)
  // Whoever can connect may do anything, so it must never be open to others, even for a moment.
  const umask = process.umask(0o177)
  const listening = withShortPath(dataDir, name, (path) => once(server.listen(path), 'listening'))
  process.umask(umask)
  await listening
}

export function removeSocket(dataDir: string, name: SocketName): void {
  rmSync(join(dataDir, name), { force: true })
}

/** Gives null if nothing listens there. */
export function connectToSocket(dataDir: string, name: SocketName): Promise<Socket | null> {
  return withShortPath(dataDir, name, async (path) => {
    const socket = connect(path)
    try {
      await once(socket, 'connect')
      return socket
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      // With no right to the directory, opening the store gives the better message.
      if (['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'ENOTDIR', 'EACCES'].includes(code)) return null
      throw error
    }
  })
}

/** Gives null if no supervisor runs, or if it ends before it answers. */
export async function askSupervisor(dataDir: string, request: SupervisorRequest) {
  const socket = await connectToSocket(dataDir, 'supervisor.sock')
  if (!socket) return null
  socket.write(`${JSON.stringify(request)}\n`)
  const answer = await text(socket).catch(() => '')
  return answer ? (JSON.parse(answer) as SupervisorAnswer) : null
}

async function withShortPath<Result>(
  dataDir: string,
  name: SocketName,
  use: (path: string) => Promise<Result>,
) {
  const path = join(dataDir, name)
  if (Buffer.byteLength(path) <= LONGEST_PATH) return use(path)
  // Not the usual temporary folder, whose own path may be what is too long.
  const folder = mkdtempSync('/tmp/hostyard-')
  try {
    symlinkSync(dataDir, join(folder, 'data'))
    return await use(join(folder, 'data', name))
  } finally {
    rmSync(folder, { recursive: true })
  }
}
