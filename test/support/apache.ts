import { spawn, spawnSync, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, it } from 'vitest'

const BINARY = '/usr/sbin/apache2'
const MODULES = '/usr/lib/apache2/modules'
const BUILT_IN = /^(?:core|http_core|mod_(?:so|watchdog|log_config|logio|version|unixd))$/

interface ApacheSetup {
  /** Loaded through `Include`. It must hold a `Listen`. */
  config: string
  /** Such as `mod_alias`, in the order to load them. By default, those that an export lists. */
  modules?: string[]
}

interface RunningApache {
  errorLog(): string
  stop(): Promise<void>
}

/** A suite that needs Debian's Apache. Without it the suite is skipped, or in CI fails. */
export function describeWithApache(name: string, suite: () => void): void {
  if (existsSync(BINARY)) describe(name, suite)
  else if (process.env.CI) {
    it(name, () => {
      throw new Error(`CI needs ${BINARY}. Install the apache2 package.`)
    })
  } else {
    console.warn(`Skipped "${name}": ${BINARY} is not installed.`)
    describe.skip(`${name} (needs ${BINARY})`, suite)
  }
}

/** The modules that the comment at the top of an export names. */
export function listedModules(exported: string): string[] {
  return /^# Modules: (.*)$/m.exec(exported)?.[1]?.split(' ') ?? []
}

/** A new temporary folder that Apache can enter. Under root it serves as www-data. */
export function servableFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-apache-'))
  chmodSync(folder, 0o755)
  return folder
}

/** Resolves once Apache serves, or rejects with what it said. */
export async function startApache(setup: ApacheSetup): Promise<RunningApache> {
  const folder = prepare(setup)
  // Apache signals its whole process group when it stops, so it needs one of its own.
  const child = spawn(BINARY, ['-f', join(folder, 'httpd.conf'), '-DFOREGROUND'], {
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  let said = ''
  child.stderr.on('data', (chunk: Buffer) => (said += chunk.toString()))
  const closed = once(child, 'close')
  const log = join(folder, 'error.log')
  const errorLog = () => said + (existsSync(log) ? readFileSync(log, 'utf8') : '')
  const stop = async () => {
    child.kill('SIGTERM')
    await closed
    rmSync(folder, { recursive: true, force: true })
  }
  if (await writesPid(child, join(folder, 'httpd.pid'))) return { errorLog, stop }
  const error = new Error(`Apache did not start:\n${errorLog()}`)
  await stop()
  throw error
}

/** Runs Apache's own check of a config, and gives what it printed. `flags` may ask for a dump. */
export function checkWithApache(setup: ApacheSetup, ...flags: string[]) {
  const folder = prepare(setup)
  const args = ['-f', join(folder, 'httpd.conf'), '-t', ...flags]
  const { status, stdout, stderr } = spawnSync(BINARY, args, { encoding: 'utf8' })
  rmSync(folder, { recursive: true })
  return { valid: status === 0, output: stdout + stderr }
}

/** Apache writes its pid after it has opened its listeners. */
async function writesPid(child: ChildProcess, pidFile: string): Promise<boolean> {
  for (let tries = 0; tries < 3000 && child.exitCode === null; tries++) {
    if (existsSync(pidFile)) return true
    await sleep(10)
  }
  return false
}

function prepare({ config, modules = listedModules(config) }: ApacheSetup): string {
  const folder = servableFolder()
  const mpm = /^LoadModule mpm_/m.test(config) ? [] : ['mod_mpm_prefork']
  const loaded = [...new Set([...mpm, ...modules])].filter((one) => !BUILT_IN.test(one))
  const lines = [
    `ServerRoot ${folder}`,
    `DefaultRuntimeDir ${folder}`,
    `PidFile ${folder}/httpd.pid`,
    `ErrorLog ${folder}/error.log`,
    ...loaded.map((name) => `LoadModule ${name.slice(4)}_module ${MODULES}/${name}.so`),
    ...(process.getuid?.() === 0 ? ['User www-data', 'Group www-data'] : []),
    ...(loaded.includes('mod_mime') ? ['TypesConfig /etc/mime.types'] : []),
    // Without a name and a root, Apache would ask DNS for one and serve the machine's own pages.
    'ServerName apache.invalid',
    `DocumentRoot ${folder}/empty`,
    ...mpm.map(() => 'StartServers 3'),
    `Include ${folder}/site.conf`,
  ]
  mkdirSync(join(folder, 'empty'))
  writeFileSync(join(folder, 'site.conf'), config)
  writeFileSync(join(folder, 'httpd.conf'), `${lines.join('\n')}\n`)
  return folder
}
