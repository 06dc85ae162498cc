import { withDefaultCharset } from '../directives/content-type.ts'
import type { Exchange } from '../directives/exchange.ts'
import { listItems, sameName, type HeaderList } from '../directives/header-list.ts'

/** The server frames the response itself, whatever a `Header` directive says. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|date)$/i
const CONTROL = /[^\t -~\x80-\xff]/
const DESCRIBES_BODY = /^content-(encoding|language|length|range|type)$/i

/** The headers that a response is sent with. `length` is null if the body's isn't known. */
export function finalHeaders(exchange: Exchange, length: string | null): HeaderList {
  const { alwaysHeaders, headersOut, contentType, status } = exchange
  const all: HeaderList = []
  const vary: string[] = []
  for (const [name, value] of [...alwaysHeaders, ...headersOut]) {
    if (sameName(name, 'Vary')) {
      for (const item of listItems(value))
        if (!vary.some((seen) => sameName(seen, item))) vary.push(item)
    } else if (!FRAMING.test(name)) all.push([name, value])
  }
  if (vary.length > 0 && exchange.env('force-no-vary') === undefined)
    all.push(['Vary', vary.join(',')])
  if (length !== null && status !== 204) all.push(['Content-Length', length])
  if (contentType !== null) all.push(['Content-Type', withDefaultCharset(exchange, contentType)])
  // A capture may hold a decoded line break, which must not start a header of its own.
  for (const header of all) {
    if (CONTROL.test(header[1])) header[1] = header[1].split(CONTROL).join(' ')
  }
  return status === 304 ? all.filter(([name]) => !DESCRIBES_BODY.test(name)) : all
}
