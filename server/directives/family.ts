import type { Definition } from './definition.ts'
import type { Exchange } from './exchange.ts'
import type { FileInfo } from './files.ts'
import type { Route } from './proxy/upstream.ts'
import type { ScriptReply } from './scripts/script.ts'
import type { Stop } from './stop.ts'

/** What a handler answers with. */
export type Reply =
  | Stop
  | { kind: 'file'; info: FileInfo }
  | { kind: 'page'; body: string }
  | { kind: 'listing' }
  | { kind: 'proxy'; upstream: string; route: Route }
  | ScriptReply
  /** Starts over with another target, unseen by the client. */
  | { kind: 'internal'; target: string }

type Hook = (exchange: Exchange) => Stop | undefined

/** Apache's phases, in the order in which a request meets them. */
export interface Phases {
  /** The vhost is chosen, and only its own settings apply. */
  arrive: Hook
  /** Maps the URL to a file or an upstream. The first to say `done` wins. */
  translate: (exchange: Exchange) => Stop | 'done' | undefined
  /** Every section that covers the request is merged. Skipped in a subrequest. */
  inspect: Hook
  access: Hook
  /** Sets the content type and the handler. */
  type: Hook
  /** The last chance to change the request. */
  fixup: Hook
  /** The first to reply wins. */
  handle: (exchange: Exchange) => Reply | undefined
  /** Changes the headers of a response. `error` marks a page made for an error or a redirect. */
  respond: (exchange: Exchange, error: boolean) => void
}

/** Directives that belong together, and what they do to a request. */
export interface Family extends Partial<Phases> {
  /** The Apache module that defines them. */
  module: string
  directives: Definition[]
}
