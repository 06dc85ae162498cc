import { canonicalIp, parsePort } from '../../server/model/address.ts'
import type { TraceRequest } from '../../server/model/trace.ts'
import { href } from '../shell/links.ts'

/** The preview's form as it is typed. With `by: 'url'`, a given IP overrides the one chosen. */
export interface Question {
  by: 'url' | 'parts'
  url: string
  ip: string
  port: string
  host: string
  noHost: boolean
  target: string
  method: string
  client: string
  /** Empty for what the address speaks. */
  scheme: string
  sni: string
  clientCertificate: boolean
  /** One `Name: value` a line. */
  headers: string
}

function headerLines(json: string | null): string {
  try {
    const headers = Object.entries(JSON.parse(json ?? '{}') as object)
    return headers.map(([name, value]) => `${name}: ${value}`).join('\n')
  } catch {
    return json ?? ''
  }
}

/** Null if a line is no header. A repeated name gets its values joined, as HTTP allows. */
export function parseHeaders(text: string): Record<string, string> | null {
  const headers = new Map<string, string>()
  for (const line of text.split('\n').filter((line) => line.trim())) {
    const [, name, value = ''] = /^\s*([^\s:]+):(.*)$/.exec(line) ?? []
    if (!name) return null
    headers.set(name, [headers.get(name) ?? [], value.trim()].flat().join(', '))
  }
  return Object.fromEntries(headers)
}

export function readQuestion(query: Pick<URLSearchParams, 'get'>): Question {
  const text = (name: string) => query.get(name) ?? ''
  return {
    by: text('port') && !text('url') ? 'parts' : 'url',
    url: text('url'),
    ip: text('ip'),
    port: text('port'),
    host: text('host'),
    noHost: text('noHost') !== '',
    target: text('target') || '/',
    method: text('method'),
    client: text('client'),
    scheme: text('scheme'),
    sni: text('sni'),
    clientCertificate: text('clientCertificate') !== '',
    headers: headerLines(query.get('headers')),
  }
}

/** Null while nothing is asked. */
export function requestOf(question: Question): TraceRequest | null {
  const { by, url, ip, port, host, noHost, target, method, client } = question
  const headers = parseHeaders(question.headers) ?? {}
  const extras = {
    method: method.trim() || undefined,
    client: client.trim() || undefined,
    sni: question.sni.trim() || undefined,
    clientCertificate: question.clientCertificate || undefined,
    headers: Object.keys(headers).length > 0 ? headers : undefined,
  }
  if (by === 'url') return url ? { url, ip: ip.trim() || undefined, noHost, ...extras } : null
  const scheme = (['http', 'https'] as const).find((one) => one === question.scheme)
  return {
    ip: ip.trim(),
    port: Number(port),
    scheme,
    host: noHost ? null : host,
    target,
    ...extras,
  }
}

/** The URL that asks this question. `kept` holds the parameters that are no part of it. */
export function questionHref(question: Question, kept: Record<string, string | null>): string {
  const { by, url, ip, port, host, noHost, target, method, client } = question
  const headers = requestOf(question)?.headers
  return href('/preview/', {
    ...(by === 'url'
      ? { url, ip }
      : { ip, port, host: noHost ? null : host, target, scheme: question.scheme }),
    sni: question.sni,
    clientCertificate: question.clientCertificate ? '1' : null,
    noHost: noHost ? '1' : null,
    method,
    client,
    headers: headers && JSON.stringify(headers),
    ...kept,
  })
}

/** What keeps a question from being asked, by field. */
export function faultsOf({ by, ip, port, client, headers }: Question) {
  const faults: Partial<Record<keyof Question, string>> = {}
  for (const [name, text] of [
    ['ip', ip.trim()],
    ['client', client.trim()],
  ] as const) {
    if (text && !canonicalIp(text)) faults[name] = 'Must be an IP address, such as 127.0.0.1.'
  }
  if (by === 'parts' && !parsePort(port.trim())) faults.port = 'Must be 1 to 65535.'
  if (!parseHeaders(headers)) faults.headers = 'Write one header a line, as Name: value.'
  return faults
}
