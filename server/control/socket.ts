import { once } from 'node:events'
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { connect, type Server, type Socket } from 'node:net'
import { join } from 'node:path'

const NAME = 'control.sock'

/** A Unix socket's path is cut off, in silence, at 104 bytes on macOS and 108 on Linux. */
const LONGEST_PATH = 100

/** Takes commands on the data directory's socket. The caller must hold the directory's lock. */
export async function listenOnSocket(server: Server, dataDir: string): Promise<void> {
  const file = join(dataDir, NAME)
  rmSync(file, { force: true })
  // Whoever can connect may do anything, so it must never be open to others, even for a moment.
  const umask = process.umask(0o177)
  const listening = withShortPath(dataDir, (path) => once(server.listen(path), 'listening'))
  process.umask(umask)
  await listening
}

export function removeSocket(dataDir: string): void {
  rmSync(join(dataDir, NAME), { force: true })
}

/** Connects to the data directory's server, or gives null if none runs. */
export function connectToSocket(dataDir: string): Promise<Socket | null> {
  return withShortPath(dataDir, async (path) => {
    const socket = connect(path)
    try {
      await once(socket, 'connect')
      return socket
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      // With no right to the directory, opening the store gives the better message.
      if (['ENOENT', 'ECONNREFUSED', 'ENOTDIR', 'EACCES'].includes(code)) return null
      throw error
    }
  })
}

async function withShortPath<Result>(dataDir: string, use: (path: string) => Promise<Result>) {
  const path = join(dataDir, NAME)
  if (Buffer.byteLength(path) <= LONGEST_PATH) return use(path)
  // Not the usual temporary folder, whose own path may be what is too long.
  const folder = mkdtempSync('/tmp/hostyard-')
  try {
    symlinkSync(dataDir, join(folder, 'data'))
    return await use(join(folder, 'data', NAME))
  } finally {
    rmSync(folder, { recursive: true })
  }
}
