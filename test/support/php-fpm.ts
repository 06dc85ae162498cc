import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { unusedPort } from './unused-port.ts'

const binaryName = readdirSync('/usr/sbin').find((name) => /^php-fpm[\d.]*$/.test(name))

/** Why a test that needs PHP-FPM is skipped. In CI it never is, and so fails. */
export const withoutPhpFpm = !binaryName && !process.env.CI

export type PhpFpm = Awaited<ReturnType<typeof startPhpFpm>>

/** Debian's PHP-FPM with a config of its own: one pool on a Unix socket, and one on loopback. */
export async function startPhpFpm(settings: Record<string, string> = {}, backlog = 511) {
  if (!binaryName) throw new Error('This test needs PHP-FPM. Install the php-fpm package.')
  // In lower case, since Apache lowers the argument of AddHandler.
  const folder = join(tmpdir(), `hostyard-fpm-${randomBytes(6).toString('hex')}`)
  mkdirSync(folder, 0o755)
  const socket = join(folder, 'fpm.sock')
  const log = join(folder, 'fpm.log')
  const config = join(folder, 'fpm.conf')
  const port = await unusedPort()
  const pool = (name: string, listen: string) => [
    `[${name}]`,
    `listen = ${listen}`,
    'listen.mode = 0666',
    `listen.backlog = ${backlog}`,
    'pm = static',
    'pm.max_children = 3',
    'security.limit_extensions =',
    ...Object.entries({ 'opcache.enable': 'off', ...settings }).map(
      ([key, value]) => `php_admin_value[${key}] = ${value}`,
    ),
  ]
  const pools = [...pool('unix', socket), ...pool('tcp', `127.0.0.1:${port}`)]
  writeFileSync(config, ['[global]', `error_log = ${log}`, ...pools, ''].join('\n'))
  const child = spawn(`/usr/sbin/${binaryName}`, ['-FR', '-y', config], { stdio: 'ignore' })
  const closed = once(child, 'close')
  const said = () => (existsSync(log) ? readFileSync(log, 'utf8') : '')
  async function stop() {
    child.kill()
    await closed
    rmSync(folder, { recursive: true, force: true })
  }
  for (let tries = 0; !said().includes('ready to handle connections'); tries++) {
    if (tries > 1500 || child.exitCode !== null) {
      const error = new Error(`PHP-FPM did not start:\n${said()}`)
      await stop()
      throw error
    }
    await sleep(20)
  }
  return { socket, unix: `unix:${socket}|fcgi://localhost`, tcp: `fcgi://127.0.0.1:${port}`, stop }
}

export function phpHandler(url: string): string {
  return `<FilesMatch \\.php$>\nSetHandler "proxy:${url}"\n</FilesMatch>`
}
