import { toText } from '../bytes.ts'

/** Where an upstream's URL leads. */
export interface UpstreamUrl {
  /** The Unix socket, of a URL written `unix:/path|http://name/`. */
  socket: string | null
  /** `http://` or `https://`, with the host and any port that isn't the scheme's own. */
  origin: string
  secure: boolean
  /** Whether it was written `ws://` or `wss://`. */
  webSocket: boolean
  /** With no brackets. */
  host: string
  port: number
  /** The rest of the URL, which may be empty. */
  path: string
}

// A URL object would resolve dot segments and re-encode what the engine has already settled.
const HTTP_URL =
  /^(?:unix:(?:\/\/)?([^|]+)\|)?(http|ws)(s?):\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{0,5}))?([/?].*)?$/is

export function speaksHttp(url: string): boolean {
  return /^(unix:[^|]*\|)?(http|ws)s?:/i.test(url)
}

/** Null unless it is a well-formed HTTP or WebSocket URL with no user name. */
export function parseUpstreamUrl(url: string): UpstreamUrl | null {
  const [, socket, scheme, s, name, digits, path = ''] = HTTP_URL.exec(url) ?? []
  if (!scheme || !name) return null
  const secure = s !== ''
  const usual = secure ? 443 : 80
  const port = digits ? Number(digits) : usual
  if (port < 1 || port > 65535) return null
  const host = name.toLowerCase()
  return {
    socket: socket === undefined ? null : toText(socket),
    origin: `http${secure ? 's' : ''}://${host}${port === usual ? '' : `:${port}`}`,
    secure,
    webSocket: scheme.length === 2,
    host: host.startsWith('[') ? host.slice(1, -1) : host,
    port,
    path,
  }
}

export function withoutSocket(url: string): string {
  return url.replace(/^unix:[^|]*\|/i, '')
}

/** The server that a URL names, as logs and the dashboard show it. */
export function serverLabel({ socket, origin }: UpstreamUrl): string {
  return socket === null ? origin : `unix:${socket}`
}

/** The name in lower case, and the rest, of a `balancer://` URL. */
export function parseBalancerUrl(url: string): { name: string; path: string } | null {
  const [, name, path = ''] = /^(balancer:\/\/[^/?]+)(.*)$/is.exec(url) ?? []
  return name ? { name: name.toLowerCase(), path } : null
}

/** Escapes a decoded path as mod_proxy does, in upper-case hex. */
export function escapeForUpstream(path: string, keepEncodedSlashes = false): string {
  return path.replace(/%2f|[^A-Za-z0-9$\-_.+!*'(),:;@&=/~]/gi, (found) => {
    if (found.length === 3) return keepEncodedSlashes ? found : `%25${found.slice(1)}`
    return `%${found.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`
  })
}

/** The Apache modules that proxying to this URL needs. */
export function modulesOfUrl(url: string): string[] {
  if (/^balancer:/i.test(url)) return ['mod_proxy', ...BALANCER_MODULES]
  const scheme = /^(?:unix:[^|]*\|)?(fcgi|ajp|scgi|uwsgi):/i.exec(url)?.[1] ?? 'http'
  return ['mod_proxy', `mod_proxy_${scheme.toLowerCase()}`]
}

const BALANCER_MODULES = ['mod_proxy_balancer', 'mod_lbmethod_byrequests', 'mod_slotmem_shm']
