import type { PreviewRequest } from '../../model/preview.ts'

export interface WireResponse {
  status: number
  headers: [name: string, value: string][]
  /** Null if it wasn't read to its end. */
  body: Buffer | null
}

export function isToken(text: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(text)
}

/** Why a request may not be sent, or null. What is sent is one harmless request, and nothing more. */
export function whyUnsendable({
  method = 'GET',
  host,
  target,
  headers = {},
}: PreviewRequest): string | null {
  if (method !== 'GET' && method !== 'HEAD') return 'Only GET and HEAD requests are sent.'
  const names = Object.keys(headers)
  if (
    names.some((name) => /^(content-length|transfer-encoding|upgrade|connection|host)$/i.test(name))
  ) {
    return 'A request is not sent with its own Host, Connection, Upgrade or body headers.'
  }
  const printable = [host ?? '', ...Object.values(headers)].every((text) => !/\p{Cc}/u.test(text))
  if (printable && names.every(isToken) && /^[^\s\p{Cc}]+$/u.test(target)) return null
  return 'The request holds a space or a control character where HTTP allows none.'
}

export function formatRequest({
  method = 'GET',
  host,
  target,
  headers = {},
}: PreviewRequest): string {
  const lines = [
    `${method} ${target} HTTP/${host === null ? '1.0' : '1.1'}`,
    ...(host === null ? [] : [`Host: ${host}`]),
    ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`),
    'Connection: close',
  ]
  return `${lines.join('\r\n')}\r\n\r\n`
}

/** Null if the bytes are no HTTP response. `whole` says that the server closed after them. */
export function parseResponse(bytes: Buffer, whole: boolean): WireResponse | null {
  const end = bytes.indexOf('\r\n\r\n')
  const [first = '', ...lines] = bytes.toString('latin1', 0, Math.max(end, 0)).split('\r\n')
  const status = Number(/^HTTP\/1\.\d (\d{3})/.exec(first)?.[1])
  if (!status) return null
  const rest = bytes.subarray(end + 4)
  if (status < 200) return parseResponse(rest, whole)
  const headers = lines.map((line): [string, string] => {
    const [name = '', ...value] = line.split(':')
    return [name, value.join(':').trim()]
  })
  const response = { status, headers, body: whole ? rest : null }
  const chunked = whole && headerOf(response, 'transfer-encoding') === 'chunked'
  return chunked ? { ...response, body: unchunk(rest) } : response
}

export function headerOf({ headers }: Pick<WireResponse, 'headers'>, name: string): string | null {
  return headers.find(([other]) => other.toLowerCase() === name)?.[1] ?? null
}

function unchunk(bytes: Buffer): Buffer | null {
  const chunks: Buffer[] = []
  for (let at = 0; ;) {
    const start = bytes.indexOf('\r\n', at) + 2
    const size = parseInt(bytes.toString('latin1', at, start), 16)
    if (start < 2 || !(size >= 0)) return null
    if (size === 0) return Buffer.concat(chunks)
    chunks.push(bytes.subarray(start, start + size))
    at = start + size + 2
  }
}
