import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdir, mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { expect } from '@playwright/test'
import { HOSTYARD } from '../../test/support/command.ts'
import { isRefused, rawRequest, type RawRequest } from '../../test/support/raw-http.ts'
import { unusedPort } from '../../test/support/unused-port.ts'

export type Product = Awaited<ReturnType<typeof startProduct>>

export type Store = Awaited<ReturnType<typeof makeStore>>

const newFolder = async () => realpath(await mkdtemp(join(tmpdir(), 'hostyard-e2e-')))

async function runCli(data: string, args: string[]): Promise<string> {
  const run = promisify(execFile)
  return (await run(process.execPath, [...HOSTYARD, ...args, '--data', data])).stdout
}

/** A database with one listener on a free port, for servers that run one after another. */
export async function makeStore() {
  const [folder, port] = await Promise.all([newFolder(), unusedPort()])
  const [data, file] = [join(folder, 'data'), join(folder, 'loaded.conf')]
  await writeFile(file, `Listen 127.0.0.1:${port}\n`)
  await runCli(data, ['import', file, '--replace'])
  const database = await readFile(join(data, 'hostyard.db'))
  await rm(folder, { recursive: true })
  return { port, database }
}

/** Runs `hostyard serve` on a new data directory, with one listener on a free port. */
export async function startProduct(store?: Store) {
  const { port, database } = store ?? (await makeStore())
  const folder = await newFolder()
  const [data, root] = [join(folder, 'data'), join(folder, 'www')]
  const adminPort = await unusedPort()
  await mkdir(root)
  await mkdir(data, { mode: 0o700 })
  await writeFile(join(data, 'hostyard.db'), database, { mode: 0o600 })
  const cli = (...args: string[]) => runCli(data, args)

  /** Replaces the config from the command line, as someone else would. */
  async function load(config: string): Promise<void> {
    const file = join(folder, 'loaded.conf')
    await writeFile(file, config)
    await cli('import', file, '--replace')
  }

  const options = ['--data', data, '--admin', `127.0.0.1:${adminPort}`, '--workers', '1']
  const server = spawn(process.execPath, [...HOSTYARD, 'serve', ...options])
  const ended = once(server, 'exit')
  let output = ''
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (output += text))

  async function stop(): Promise<void> {
    server.kill()
    await ended
    await rm(folder, { recursive: true, force: true })
  }

  const setupLink = /\/setup\/\?token=([\w-]+)/
  try {
    await expect.poll(() => output, { timeout: 60_000, intervals: [25] }).toMatch(setupLink)
    await expect.poll(() => isRefused({ port: adminPort })).toBe(false)
  } catch (error) {
    await stop()
    throw error
  }

  return {
    url: `http://127.0.0.1:${adminPort}`,
    setupToken: setupLink.exec(output)?.[1] ?? '',
    /** The port of the one listener, on 127.0.0.1. */
    port,
    /** An empty folder for the sites' files. */
    root,
    cli,
    load,
    stop,
    /** Writes files under `root`, by relative path. */
    async write(files: Record<string, string | Buffer>): Promise<void> {
      for (const [name, content] of Object.entries(files)) {
        await mkdir(dirname(join(root, name)), { recursive: true })
        await writeFile(join(root, name), content)
      }
    },
    /** Replaces the config with these sites, by name, on the one listener's port. */
    loadSites(sites: Record<string, string>): Promise<void> {
      const vhosts = Object.entries(sites).map(
        ([name, body]) => `<VirtualHost *:${port}>\nServerName ${name}\n${body}\n</VirtualHost>\n`,
      )
      return load([`Listen 127.0.0.1:${port}\n`, ...vhosts].join(''))
    },
    /** Sends a real request to a site. */
    request: (request: Partial<RawRequest> = {}) => rawRequest({ port, ...request }),
  }
}
