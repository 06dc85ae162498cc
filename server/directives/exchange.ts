import type { Config, Vhost } from '../model/config.ts'
import type { HostAndPort } from '../model/host-name.ts'
import type { Step } from '../model/preview.ts'
import type { Source } from '../model/source.ts'
import { toText } from './bytes.ts'
import type { Environment } from './environment.ts'
import { RequestFault } from './errors.ts'
import type { FileInfo, FileStat } from './files.ts'
import type { HeaderList } from './header-list.ts'
import type { Matching } from './pattern/pattern.ts'
import type { RequestHeaders, SiteRequest } from './request.ts'
import type { Settings } from './settings.ts'
import type { Stop } from './stop.ts'
import { escapePath, splitQuery } from './url.ts'

/** A vhost or the main server, compiled, with all that it inherits. */
export interface Server {
  vhost: Vhost | null
  name: string | null
  /** The name in the letter case of the config, as Apache gives it out. */
  spelling: string | null
  /** From `ServerName`, or for a nameless vhost from its first address. */
  port: number | null
  scheme: string | null
  /** Absolute, with no final slash. */
  documentRoot: string | null
  serverPath: string | null
  settings: Settings
}

export function sourceOf({ vhost }: Server, field: Source['field']): Source {
  return { vhostId: vhost?.id ?? null, field }
}

export type Trace = (
  phase: Step['phase'],
  outcome: Step['outcome'],
  text: string,
  source?: Source,
  captures?: string[],
) => void

/** What a request shares with its subrequests and internal redirects. */
export interface Visit extends Matching {
  readonly request: SiteRequest
  readonly server: Server
  environment: Environment
  /** The config, if it names any TLS key. */
  readonly keyed: { config(): Config } | null
  /** Takes an exchange through every phase before its handler. */
  readonly prepare: (exchange: Exchange) => Stop | undefined
  /** From an absolute target, else from `Host`. */
  readonly host: HostAndPort | null
  /** Whether no vhost has that name here, so that the primary or the main server answers it. */
  readonly unclaimed?: boolean
  /** The peer, or the client that a trusted proxy vouches for. */
  client: string
  /** The paths that a `ScriptAlias` has mapped, a directory index included. */
  scriptAliased?: string[]
  /** Why the request failed, for the log. It is set even if an error document is sent. */
  failure: Pick<Stop, 'status' | 'reason' | 'entry'> | null
}

const MOST_NESTED_SUBREQUESTS = 10

/** The state of one request as it passes through the phases. Its strings are bytes. */
export class Exchange {
  settings: Settings
  /** The URL's path: as sent at first, then normalised and decoded. */
  uri: string
  query: string | null
  /** The file that the URL maps to, or `proxy:` and an upstream's URL. */
  filename: string | null = null
  /** What is left of the path after the file. */
  pathInfo = ''
  /** What is at `filename`, if anything. */
  info: FileInfo | null = null
  /** The alias that mapped the URL, if one did. */
  mount: { prefix: string; root: string } | null = null
  proxy: 'forward' | 'reverse' | null = null
  handler: string | null = null
  contentType: string | null = null
  user: string | null = null
  accessChecked = false
  status = 200
  headersOut: HeaderList = []
  /** Sent with errors too, and kept across internal redirects. */
  alwaysHeaders: HeaderList = []
  /** The output filters in force, in upper case. */
  filters: readonly string[] = []
  compress: 'gzip' | 'br' | null = null
  /** Set by a rule with the END flag. */
  rewritingEnded = false
  /** The type and handler that a rule's T and H flags ask for, to be set once the others are. */
  forced: { type?: string; handler?: string } | null = null
  /** For a subrequest, the request that made it. */
  parent: Exchange | null = null
  /** After an internal redirect, the request before it. */
  previous: Exchange | null = null
  private variables: Map<string, [name: string, value: string]> | undefined

  constructor(
    readonly visit: Visit,
    public method: string,
    /** The path and query, undecoded. */
    readonly target: string,
    public headersIn: RequestHeaders,
    /** Call it as `trace?.(…)`, so that the live path never builds a step's text. */
    public trace: Trace | undefined,
  ) {
    const { path, query } = splitQuery(target)
    this.uri = path
    this.query = query
    this.settings = visit.server.settings
  }

  header(name: string): string | undefined {
    const key = name.toLowerCase()
    return Object.hasOwn(this.headersIn, key) ? this.headersIn[key] : undefined
  }

  /** Sets or, with undefined, removes a request header. The original request is left alone. */
  setRequestHeader(name: string, value: string | undefined): void {
    const { [name.toLowerCase()]: _replaced, ...others } = this.headersIn
    this.headersIn = value === undefined ? others : { ...others, [name.toLowerCase()]: value }
  }

  /** An environment variable. As in Apache, its name ignores letter case. */
  env(name: string): string | undefined {
    return this.variables?.get(name.toLowerCase())?.[1]
  }

  setEnv(name: string, value: string | undefined): void {
    if (value === undefined) this.variables?.delete(name.toLowerCase())
    else (this.variables ??= new Map()).set(name.toLowerCase(), [name, value])
  }

  allEnv(): [name: string, value: string][] {
    return this.variables ? [...this.variables.values()] : []
  }

  stat(path: string): FileStat {
    return this.visit.environment.files.stat(toText(path))
  }

  /** Finds what a GET of another target would meet, up to its handler. */
  subrequest(target: string): { exchange: Exchange; stop: Stop | undefined } {
    const folder = this.uri.slice(0, this.uri.lastIndexOf('/') + 1)
    const exchange = this.child(target.startsWith('/') ? target : escapePath(folder) + target)
    return { exchange, stop: this.visit.prepare(exchange) }
  }

  /** What would stop a GET of one entry of this directory. It records no steps. */
  lookUpEntry(name: string): Stop | undefined {
    const exchange = this.child(escapePath(`${this.uri.replace(/\/$/, '')}/${name}`))
    exchange.filename = `${this.filename}/${name}`
    exchange.trace = undefined
    return this.visit.prepare(exchange)
  }

  private child(target: string): Exchange {
    let depth = 0
    for (let outer = this.parent; outer; outer = outer.parent) depth++
    if (depth >= MOST_NESTED_SUBREQUESTS) throw new RequestFault('Subrequests nest too deeply.')
    const exchange = new Exchange(this.visit, 'GET', target, this.headersIn, this.trace)
    exchange.parent = this
    if (this.variables) exchange.variables = new Map(this.variables)
    return exchange
  }

  /** Answers with what a subrequest found, as for a directory index. */
  adopt(found: Exchange): void {
    this.takeMapping(found)
    this.user = found.user ?? this.user
    this.headersOut.push(...found.headersOut)
    this.alwaysHeaders.push(...found.alwaysHeaders)
    for (const [name, value] of found.allEnv()) this.setEnv(name, value)
  }

  /** This finished exchange, as that of another request that is decided alike. */
  repeatedFor(visit: Visit): Exchange {
    const copy = new Exchange(visit, this.method, this.target, visit.request.headers, undefined)
    copy.takeMapping(this)
    copy.mount = this.mount
    copy.user = this.user
    copy.status = this.status
    copy.headersOut = this.headersOut
    copy.alwaysHeaders = this.alwaysHeaders
    copy.compress = this.compress
    copy.variables = this.variables
    copy.previous = this.previous && this.previous.repeatedFor(visit)
    return copy
  }

  private takeMapping(from: Exchange): void {
    this.settings = from.settings
    this.uri = from.uri
    this.query = from.query
    this.filename = from.filename
    this.pathInfo = from.pathInfo
    this.info = from.info
    this.proxy = from.proxy
    this.handler = from.handler
    this.contentType = from.contentType
    this.filters = from.filters
  }

  /** The request that an internal redirect to this target starts. */
  redirected(target: string): Exchange {
    const next = new Exchange(this.visit, this.method, target, this.headersIn, this.trace)
    next.previous = this
    next.status = this.status
    next.rewritingEnded = this.rewritingEnded
    next.alwaysHeaders = this.alwaysHeaders
    next.headersOut = this.headersOut.filter(([name]) => name === 'Vary')
    for (const [name, value] of this.allEnv()) next.setEnv(`REDIRECT_${name}`, value)
    next.setEnv('REDIRECT_STATUS', String(this.status))
    return next
  }
}
