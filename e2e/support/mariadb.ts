import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect } from '@playwright/test'

export const MARIADB = '/usr/sbin/mariadbd'

const run = promisify(execFile)

/** A new MariaDB server with one empty database. It opens no port, and asks for no password. */
export async function startMariaDb(database: string) {
  const folder = await mkdtemp(join(tmpdir(), 'hostyard-mariadb-'))
  const socket = join(folder, 'db.sock')
  const shared = ['--no-defaults', `--datadir=${folder}/data`, `--user=${userInfo().username}`]
  const small = ['--innodb-log-file-size=8M', '--skip-name-resolve']
  await run('mariadb-install-db', [...shared, ...small, '--skip-test-db', '--force'])
  const alone = [`--socket=${socket}`, '--skip-networking', '--skip-grant-tables']
  const server = spawn(MARIADB, [...shared, ...small, ...alone], { stdio: 'ignore' })
  const closed = once(server, 'close')
  async function stop() {
    server.kill()
    await closed
    await rm(folder, { recursive: true, force: true })
  }
  try {
    await expect.poll(() => existsSync(socket), { timeout: 60_000 }).toBe(true)
    await run('mariadb', [
      '--no-defaults',
      `--socket=${socket}`,
      '-e',
      `CREATE DATABASE ${database}`,
    ])
  } catch (error) {
    await stop()
    throw error
  }
  return { socket, stop }
}
