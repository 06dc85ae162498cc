import { toText } from '../bytes.ts'
import type { UpstreamUrl } from '../proxy/upstream-url.ts'

const FASTCGI_URL =
  /^(?:unix:(?:\/\/)?([^|]+)\|)?(fcgi:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?)(\/.*)?$/is
const USUAL_PORT = 8000

export function speaksFastCgi(url: string): boolean {
  return /^(unix:[^|]*\|)?fcgi:/i.test(url)
}

export function isFastCgiHandler(handler: string): boolean {
  return /^proxy:/i.test(handler) && speaksFastCgi(handler.slice('proxy:'.length))
}

/** Its `origin` keeps the host and port as written, as `SCRIPT_FILENAME` does. */
export function parseFastCgiUrl(url: string): UpstreamUrl | null {
  const [, socket, origin, host, digits, path = ''] = FASTCGI_URL.exec(url) ?? []
  const port = digits ? Number(digits) : USUAL_PORT
  if (!origin || !host || port < 1 || port > 65535) return null
  return {
    socket: socket === undefined ? null : toText(socket),
    origin,
    secure: false,
    webSocket: false,
    host: host.replace(/^\[|\]$/g, ''),
    port,
    path,
  }
}
