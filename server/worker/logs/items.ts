import type { Exchange } from '../../directives/exchange.ts'
import { compileTemplate } from '../../directives/expression/expression.ts'
import { sameName } from '../../directives/header-list.ts'
import type { FormatItem } from '../../directives/logs/format.ts'
import { selfName, selfScheme } from '../../directives/self-url.ts'
import { escapeField } from './escape.ts'
import { clientOf, requestLine, serverName, userOf, type Finished } from './finished.ts'
import { intakeOf, bodyBytes, sentHeaders } from './sizes.ts'
import { timeWriter } from './time.ts'

/** Gives an item's text, escaped, or undefined for `-`. A request that was never decided has no exchange. */
export type Item = (
  finished: Finished,
  exchange: Exchange | undefined,
) => string | number | undefined

const escaped = (bytes: string | null | undefined) =>
  typeof bytes === 'string' ? escapeField(bytes) : undefined

const address = ({ argument }: FormatItem): Item =>
  argument === 'c'
    ? ({ transaction }) => transaction.request.client
    : ({ transaction }) => clientOf(transaction)

function requestHeader({ argument }: FormatItem): Item {
  const name = argument.toLowerCase()
  return ({ transaction }, exchange) => {
    const headers = exchange?.headersIn ?? transaction.request.headers
    return Object.hasOwn(headers, name) ? escaped(headers[name]) : undefined
  }
}

function responseHeader({ argument }: FormatItem): Item {
  return ({ transaction }) => {
    const values = sentHeaders(transaction).flatMap(([name, value]) =>
      sameName(name, argument) ? [value] : [],
    )
    if (sameName(argument, 'Content-Type')) return escaped(values[0]?.split(';')[0])
    return escaped(
      sameName(argument, 'Set-Cookie') && values.length > 1 ? values.join(', ') : values[0],
    )
  }
}

function cookie({ argument }: FormatItem): Item {
  return (_, exchange) => {
    for (const pair of exchange?.header('cookie')?.split(';') ?? []) {
      const at = pair.indexOf('=')
      const value = pair.slice(at + 1).trim()
      if (at > 0 && value && sameName(pair.slice(0, at).trim(), argument)) return escapeField(value)
    }
    return undefined
  }
}

/** As Apache spells it, with a path even where the URL has none. */
function proxyFilename(upstream: string): string {
  return `proxy:${upstream.replace(/^[^/]*\/\/[^/?]*(?=\?|$)/, '$&/')}`
}

function port({ argument }: FormatItem): Item {
  if (sameName(argument, 'local')) return ({ transaction }) => transaction.request.port
  if (sameName(argument, 'remote')) return ({ transaction }) => transaction.request.clientPort
  return (_, exchange) =>
    exchange?.visit.server.port ?? (exchange && selfScheme(exchange) === 'https' ? 443 : 80)
}

function time({ argument }: FormatItem): Item {
  const [, end, format = ''] = /^(?:(?:begin|(end))(?::|$))?(.*)$/s.exec(argument) ?? []
  const write = timeWriter(format)
  return ({ began, milliseconds }) => write(end ? began + milliseconds : began)
}

function duration(unit: string): Item {
  const scale = unit === 'us' ? 1000 : unit === 'ms' ? 1 : 0.001
  return ({ milliseconds }) => Math.floor(milliseconds * scale)
}

/** A variable of expressions, such as `SSL_PROTOCOL`. */
function variable(name: string): Item {
  try {
    const value = compileTemplate(`%{${name}}`)
    return (_, exchange) => escaped((exchange && value(exchange)) || null)
  } catch {
    return () => undefined
  }
}

/** By the letter of the item. One that isn't here is always `-`. */
export const ITEMS: Record<string, ((item: FormatItem) => Item) | undefined> = {
  a: address,
  A:
    () =>
    ({ transaction }) =>
      transaction.request.ip,
  b: () => (finished) => bodyBytes(finished) || undefined,
  B: () => bodyBytes,
  c: ({ argument }) =>
    variable(argument === 'version' ? 'SSL_PROTOCOL' : `SSL_${argument.toUpperCase()}`),
  C: cookie,
  D: () => duration('us'),
  e:
    ({ argument }) =>
    (_, exchange) =>
      escaped(exchange?.env(argument)),
  f:
    () =>
    ({ transaction: { decision } }, exchange) =>
      escaped(decision?.kind === 'proxy' ? proxyFilename(decision.upstream) : exchange?.filename),
  h: address,
  H:
    () =>
    ({ transaction }) =>
      `HTTP/${transaction.incoming.httpVersion}`,
  i: requestHeader,
  I:
    () =>
    ({ transaction }) =>
      intakeOf(transaction).received,
  k:
    () =>
    ({ transaction }) =>
      intakeOf(transaction).earlier,
  m:
    () =>
    ({ transaction }, exchange) =>
      escapeField(exchange?.method ?? transaction.request.method),
  o: responseHeader,
  O:
    () =>
    ({ sent }) =>
      sent,
  p: port,
  P: () => () => process.pid,
  q: () => (_, exchange) =>
    typeof exchange?.query === 'string' ? `?${escapeField(exchange.query)}` : '',
  r:
    () =>
    ({ transaction }) =>
      escapeField(requestLine(transaction)),
  R: () => (_, exchange) => escaped(exchange?.handler),
  s:
    () =>
    ({ status, transaction }, exchange) =>
      exchange && exchange !== transaction.exchange ? exchange.status : status,
  S:
    () =>
    ({ transaction, sent }) =>
      intakeOf(transaction).received + sent,
  t: time,
  T: ({ argument }) => duration(argument.toLowerCase()),
  u: () => (_, exchange) => {
    const user = userOf(exchange)
    return user === '' ? '""' : escaped(user)
  },
  U: () => (_, exchange) => escaped(exchange?.uri),
  v:
    () =>
    ({ transaction }) =>
      escapeField(serverName(transaction)),
  V:
    () =>
    ({ transaction }, exchange) =>
      escapeField(exchange ? selfName(exchange) : serverName(transaction)),
  x: ({ argument }) => variable(argument),
  X:
    () =>
    ({ transaction: { response, request } }) =>
      !response.writableEnded
        ? 'X'
        : response.shouldKeepAlive || request.version === '2.0'
          ? '+'
          : '-',
}
