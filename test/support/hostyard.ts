import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createClient, read, type Client } from '../../server/api/client.ts'
import { blankStore } from './blank-store.ts'
import { HOSTYARD } from './command.ts'
import { unusedPort } from './unused-port.ts'

export interface Ran {
  status: number | null
  stdout: string
  stderr: string
}

/** Runs the command line in a process of its own. */
export async function runCli(args: string[], input = ''): Promise<Ran> {
  const child = spawn(process.execPath, [...HOSTYARD, ...args])
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text))
  child.stdin.end(input)
  const [status] = await once(child, 'close')
  return { status, ...output }
}

export function temporaryFolder(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), 'hostyard-')))
}

export interface Called {
  status: number
  headers: Headers
  /** Parsed if it is JSON, else the text. */
  body: ReturnType<typeof JSON.parse>
}

/** A real `hostyard serve` on a free port, with a folder of its own, no listener, and a token. */
export class Hostyard {
  /** All that the running server has printed. */
  output = ''
  readonly client: Client
  private child?: ChildProcess

  private constructor(
    /** Holds the data directory, and whatever else a test puts there. */
    readonly folder: string,
    readonly dataDir: string,
    readonly adminPort: number,
    readonly token: string,
    private readonly flags: string[],
    private readonly command: string[],
  ) {
    this.client = createClient(this.url, { headers: { Authorization: `Bearer ${token}` } })
  }

  /**
   * `data` is the data directory's path inside the folder. `flags` are added to `serve`. `fill` makes
   * the data directory, and gives a token for it. `command` is Node's arguments for the server.
   */
  static async start({
    data = 'data',
    flags = [] as string[],
    fill = blankStore,
    command = HOSTYARD,
  } = {}): Promise<Hostyard> {
    const folder = temporaryFolder()
    const dataDir = join(folder, data)
    const token = await fill(dataDir)
    const hostyard = new Hostyard(folder, dataDir, await unusedPort(), token, flags, command)
    await hostyard.serve()
    return hostyard
  }

  get url(): string {
    return `http://127.0.0.1:${this.adminPort}`
  }

  get pid(): number | undefined {
    return this.child?.pid
  }

  /** Starts the server, as again after `kill`. */
  async serve(): Promise<void> {
    const admin = ['--admin', `127.0.0.1:${this.adminPort}`]
    const args = ['serve', ...admin, '--workers', '1', ...this.flags, '--data', this.dataDir]
    const child = spawn(process.execPath, [...this.command, ...args])
    this.child = child
    this.output = ''
    await new Promise<void>((resolve, reject) => {
      const collect = (text: string) => {
        this.output += text
        if (this.output.includes('Dashboard: ')) resolve()
      }
      child.stdout.setEncoding('utf8').on('data', collect)
      child.stderr.setEncoding('utf8').on('data', collect)
      child.on('close', () => reject(new Error(`Hostyard did not start:\n${this.output}`)))
    })
  }

  /** Ends the server and keeps its data. Gives its exit status. */
  async kill(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const { child } = this
    this.child = undefined
    if (!child || child.exitCode !== null) return child?.exitCode ?? null
    child.kill(signal)
    // Workers share the server's output, so this also waits for them.
    const [status] = await once(child, 'close')
    return status
  }

  async stop(): Promise<void> {
    await this.kill()
    rmSync(this.folder, { recursive: true, force: true })
  }

  /** Calls the API with the token, and gives refusals too. A body that is no text is sent as JSON. */
  async call(method: string, path: string, body?: unknown, headers = {}): Promise<Called> {
    const raw = typeof body === 'string' || body instanceof Uint8Array
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      body: raw ? (body as RequestInit['body']) : JSON.stringify(body),
      headers: {
        Authorization: `Bearer ${this.token}`,
        'Content-Type': raw ? 'text/plain' : 'application/json',
        ...headers,
      },
    })
    const json = response.headers.get('Content-Type')?.includes('json')
    const answer = await (json ? response.json() : response.text())
    return { status: response.status, headers: response.headers, body: answer }
  }

  /** Replaces the whole config, and resolves when it is live. */
  load(text: string, dialect?: '1.3' | '2.2' | '2.4') {
    const query = { dialect, force: 'true' }
    return read(this.client.config.apache.$put({ query }, { init: { body: text } }))
  }

  export(): Promise<string> {
    return read(this.client.config.apache.$get({ query: {} }))
  }

  /** Runs a command on this data directory. */
  cli(args: string[], input?: string): Promise<Ran> {
    return runCli([...args, '--data', this.dataDir], input)
  }

  /** Writes a file inside the folder, and gives its path. */
  file(path: string, content: string | Uint8Array): string {
    const file = join(this.folder, path)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, content)
    return file
  }

  /** Makes a document root whose index page holds its name. */
  root(name: string): string {
    return dirname(this.file(`${name}/index.html`, name))
  }
}
