import type { CachePlan } from '../directives/cache/plan.ts'
import type { Exchange } from '../directives/exchange.ts'
import type { FileInfo } from '../directives/files.ts'
import type { HeaderList } from '../directives/header-list.ts'
import type { Route } from '../directives/proxy/upstream.ts'
import type { RequestHeaders } from '../directives/request.ts'
import type { ScriptReply } from '../directives/scripts/script.ts'

export type { HeaderList }

/** Bytes `start` to `end` of a file, both included, between `before` and `after`. */
export interface FilePart {
  start: number
  end: number
  before: string
  after: string
}

interface Answered {
  /** Null for the main server. */
  vhostId: string | null
}

interface Complete extends Answered {
  status: number
  /**
   * All but `Date`, `Connection`, `Keep-Alive` and `Transfer-Encoding`. `Content-Length` is among
   * them unless the body is a listing or is to be compressed. It may be shared between decisions.
   */
  headers: Readonly<HeaderList>
  /** How the body must be compressed on its way out. `headers` already says so. */
  compress: 'gzip' | 'br' | null
}

/**
 * What the server does with one request. It is plain data, which JSON can carry. A `HEAD` request is
 * decided as its `GET` would be.
 */
export type Decision =
  /** `parts` is null for the whole file, and empty for no body, as with a 304. */
  | (Complete & { kind: 'file'; path: string; info: FileInfo; parts: FilePart[] | null })
  | (Complete & { kind: 'redirect'; location: string; body: string })
  /** A page that the server writes itself, such as the answer to `OPTIONS`. */
  | (Complete & { kind: 'page'; body: string })
  /** A folder's listing. Its entries are read as it is sent, so a decision costs the same for any. */
  | (Complete & { kind: 'listing'; path: string })
  /** `reason` is for the log and the preview, never for the client. */
  | (Complete & { kind: 'refuse'; body: string; reason: string })
  | (Answered & ScriptReply)
  | (Answered & {
      kind: 'proxy'
      /** The whole URL to fetch. */
      upstream: string
      route: Route
      /** Null if the cache has no part in this request. */
      cache: CachePlan | null
      /** Whether the client named the upstream, as it does with a forward proxy. */
      forward: boolean
      /** The request's headers after `RequestHeader`. Hop-by-hop headers are still among them. */
      requestHeaders: RequestHeaders
    })

/** A decision, and the request's state when it was made: for logs, error pages and an upstream's response. */
export interface Decided<Kind extends Decision['kind'] = Decision['kind']> {
  decision: Decision & { kind: Kind }
  exchange: Exchange
}
