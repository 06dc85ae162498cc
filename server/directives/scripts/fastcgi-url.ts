import type { FastCgiAddress } from './script.ts'

const FASTCGI_URL =
  /^(?:unix:(?:\/\/)?([^|]+)\|)?(fcgi:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?)(\/.*)?$/is
const USUAL_PORT = 8000

export interface FastCgiUrl {
  address: FastCgiAddress
  /** The server, as logs and the dashboard name it. */
  label: string
  /** `fcgi://` with the host and port as written. */
  origin: string
  path: string
}

export function speaksFastCgi(url: string): boolean {
  return /^(unix:[^|]*\|)?fcgi:/i.test(url)
}

export function isFastCgiHandler(handler: string): boolean {
  return /^proxy:/i.test(handler) && speaksFastCgi(handler.slice('proxy:'.length))
}

export function parseFastCgiUrl(url: string): FastCgiUrl | null {
  const [, socket, origin, host, digits, path = ''] = FASTCGI_URL.exec(url) ?? []
  const port = digits ? Number(digits) : USUAL_PORT
  if (!origin || !host || port < 1 || port > 65535) return null
  if (socket) return { address: { path: socket }, label: `unix:${socket}`, origin, path }
  const address = { host: host.replace(/^\[|\]$/g, ''), port }
  return { address, label: `fcgi://${host}:${port}`, origin, path }
}
