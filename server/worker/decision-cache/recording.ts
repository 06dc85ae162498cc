import type { Environment } from '../../directives/environment.ts'
import type { Files } from '../../directives/files.ts'
import type { RequestHeaders, SiteRequest } from '../../directives/request.ts'
import type { TlsSession } from '../../directives/tls/session.ts'
import { arrive, type Arrival } from '../../routing/arrival.ts'
import { decideArrived } from '../../routing/decide.ts'
import type { Decided } from '../../routing/decision.ts'
import type { RoutingTable } from '../../routing/table.ts'

/** One question that the engine put to the disk, and what it heard. */
export type FileRead = { path: string; found: unknown } & (
  { how: 'stat' | 'readable'; parse: null } | { how: 'load'; parse: (bytes: Buffer) => unknown }
)

/** What the engine read of a request beyond its first line, its `Host` and its connection's end. */
export interface Reads {
  headers: Map<string, string | undefined>
  client: string | null
  fileReads: FileRead[]
  /** False once it has read something that can't be compared, such as the time. */
  cacheable: boolean
}

const SECRET = /^(authorization|proxy-authorization|cookie)$/
const LONGEST_VALUE = 512

function watchHeaders(headers: RequestHeaders, reads: Reads): RequestHeaders {
  const note = (name: string | symbol) => {
    const value = headers[String(name)]
    const isKept =
      value === undefined || (value.length <= LONGEST_VALUE && !SECRET.test(String(name)))
    if (!isKept) reads.cacheable = false
    reads.headers.set(String(name), value)
    return headers
  }
  return new Proxy(headers, {
    get: (_, name) => Reflect.get(note(name), name) as unknown,
    has: (_, name) => Reflect.has(note(name), name),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(note(name), name),
    ownKeys() {
      reads.cacheable = false
      return Reflect.ownKeys(headers)
    },
  })
}

/** Any field but those `known` is taken to differ from one request to the next. */
function watchFields<T extends object>(whole: T, known: Partial<T>, reads: Reads): T {
  return new Proxy(whole, {
    get(_, name) {
      if (name in known) return Reflect.get(known, name) as unknown
      reads.cacheable = false
      return Reflect.get(whole, name) as unknown
    },
  })
}

export type Handshake = Omit<TlsSession, 'details'>

/** The part of a session that another connection can have in common with it. */
export function handshakeOf({ serverName, vhostId, chosen, used }: TlsSession): Handshake {
  return { serverName, vhostId, chosen, used }
}

function watchRequest(request: SiteRequest, reads: Reads): SiteRequest {
  const { ip, port, method, target, version, tls } = request

  return watchFields(
    request,
    {
      ip,
      port,
      method,
      target,
      version,
      tls: tls ? watchFields(tls, handshakeOf(tls), reads) : null,
      headers: watchHeaders(request.headers, reads),
      get client() {
        return (reads.client = request.client)
      },
    },
    reads,
  )
}

function watchFiles(files: Files, reads: Reads): Files {
  const byPath = new Map<string, FileRead[]>()
  function note<T>(read: FileRead & { found: T }): T {
    const earlier = byPath.get(read.path) ?? []
    if (earlier.some(({ how, parse }) => how === read.how && parse === read.parse))
      return read.found
    byPath.set(read.path, [...earlier, read])
    reads.fileReads.push(read)
    return read.found
  }
  return {
    stat: (path) => note({ how: 'stat', path, parse: null, found: files.stat(path) }),
    readable: (path) => note({ how: 'readable', path, parse: null, found: files.readable(path) }),
    load: (path, parse) => note({ how: 'load', path, parse, found: files.load(path, parse) }),
    list(path) {
      reads.cacheable = false
      return files.list(path)
    },
  }
}

/** Each member is named, so that one added to `Environment` can't go unwatched. */
function watchEnvironment(environment: Environment, reads: Reads): Environment {
  function uncacheable<T>(value: T): T {
    reads.cacheable = false
    return value
  }
  return {
    files: watchFiles(environment.files, reads),
    now: () => uncacheable(environment.now()),
    hasPassed: (time) => environment.hasPassed(time) || uncacheable(false),
    random: () => uncacheable(environment.random()),
    cgiLimits: () => uncacheable(environment.cgiLimits()),
    challengeProof: (token) => uncacheable(environment.challengeProof(token)),
    matchQueue: environment.matchQueue,
    get passwordChecks() {
      return uncacheable(environment.passwordChecks)
    },
    get lastGoodPairs() {
      return uncacheable(environment.lastGoodPairs)
    },
  }
}

export interface Recording {
  decided: Decided | Promise<Decided>
  arrival: Arrival
  /** Null if the decision rests on something that can't be compared. */
  reads: Reads | null
}

/** Has the engine decide a request, and notes all that it reads to do so. */
export function record(
  table: RoutingTable,
  request: SiteRequest,
  environment: Environment,
): Recording {
  const reads: Reads = {
    headers: new Map([['expect', request.headers.expect]]),
    client: null,
    fileReads: [],
    cacheable: true,
  }
  const watched = watchEnvironment(environment, reads)
  const arrival = arrive(table, request, watched)
  const decided = decideArrived(arrival, watchRequest(request, reads), watched)
  return { decided, arrival, reads: reads.cacheable ? reads : null }
}
