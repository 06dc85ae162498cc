import type { Exchange } from './exchange.ts'
import { appendHeader } from './header-list.ts'
import { selfName, selfPort, selfScheme, serverAdmin } from './self-url.ts'

export type Variable = (exchange: Exchange) => string

/** Variables that stand for a request header. */
export const HEADER_VARIABLES = new Map(
  ['Accept', 'Cookie', 'Forwarded', 'Host', 'Proxy-Connection', 'Referer', 'User-Agent'].map(
    (header) => [`HTTP_${header.toUpperCase().replace('-', '_')}`, header],
  ),
)

/** Tells caches that the response depends on a request header. */
export function varyOn(exchange: Exchange, header: string): void {
  if (header.toLowerCase() !== 'host') appendHeader(exchange.headersOut, 'Vary', header)
}

function clock(part: (now: Date) => number): Variable {
  return ({ visit }) => String(part(new Date(visit.environment.now()))).padStart(2, '0')
}

const TIME_PARTS = {
  TIME_YEAR: clock((now) => now.getFullYear()),
  TIME_MON: clock((now) => now.getMonth() + 1),
  TIME_DAY: clock((now) => now.getDate()),
  TIME_HOUR: clock((now) => now.getHours()),
  TIME_MIN: clock((now) => now.getMinutes()),
  TIME_SEC: clock((now) => now.getSeconds()),
}

const protocol: Variable = ({ visit }) => `HTTP/${visit.request.version}`
const filename: Variable = (exchange) => exchange.filename ?? exchange.uri
const documentRoot: Variable = ({ visit }) => visit.server.documentRoot ?? ''

/** The `%{NAME}` variables that rewrite rules and expressions share. */
export const VARIABLES = new Map(
  Object.entries<Variable>({
    ...TIME_PARTS,
    TIME: (exchange) => Object.values(TIME_PARTS).reduce((text, part) => text + part(exchange), ''),
    TIME_WDAY: ({ visit }) => String(new Date(visit.environment.now()).getDay()),
    AUTH_TYPE: ({ user }) => (user === null ? '' : 'Basic'),
    CONN_REMOTE_ADDR: ({ visit }) => visit.request.client,
    CONTENT_TYPE: ({ contentType }) => contentType ?? '',
    CONTEXT_DOCUMENT_ROOT: (exchange) => exchange.mount?.root ?? documentRoot(exchange),
    CONTEXT_PREFIX: ({ mount }) => mount?.prefix ?? '',
    DOCUMENT_ROOT: documentRoot,
    DOCUMENT_URI: ({ uri }) => uri,
    HANDLER: ({ handler }) => handler ?? '',
    HTTP2: ({ visit }) => (visit.request.version === '2.0' ? 'on' : 'off'),
    HTTPS: ({ visit }) => (visit.request.tls ? 'on' : 'off'),
    IPV6: ({ visit }) => (visit.client.includes(':') ? 'on' : 'off'),
    IS_SUBREQ: ({ parent }) => String(parent !== null),
    PATH_INFO: ({ pathInfo }) => pathInfo,
    QUERY_STRING: ({ query }) => query ?? '',
    REMOTE_ADDR: ({ visit }) => visit.client,
    REMOTE_HOST: ({ visit }) => visit.client,
    REMOTE_IDENT: () => '',
    REMOTE_PORT: ({ visit }) => String(visit.request.clientPort),
    REMOTE_USER: ({ user }) => user ?? '',
    REQUEST_FILENAME: filename,
    REQUEST_METHOD: ({ method }) => method,
    REQUEST_SCHEME: selfScheme,
    REQUEST_STATUS: ({ status }) => String(status),
    REQUEST_URI: ({ uri }) => uri,
    SCRIPT_FILENAME: filename,
    SERVER_ADDR: ({ visit }) => visit.request.ip,
    SERVER_ADMIN: ({ settings }) => settings.get(serverAdmin),
    SERVER_NAME: selfName,
    SERVER_PORT: (exchange) => String(selfPort(exchange)),
    SERVER_PROTOCOL: protocol,
    SERVER_SOFTWARE: () => 'Hostyard',
    THE_REQUEST: (exchange) => {
      const { method, target } = exchange.visit.request
      return `${method} ${target} ${protocol(exchange)}`
    },
  }),
)
