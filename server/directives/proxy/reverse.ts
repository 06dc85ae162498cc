import { NOT_HTACCESS, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { selfUrl } from '../self-url.ts'
import { listSetting } from '../settings.ts'

const reversals = listSetting<{ path: string; upstream: string }>('outer-first')

/** Turns the upstream's URLs in a response's headers into this server's. */
export function reverseHeaders(exchange: Exchange): void {
  if (exchange.proxy !== 'reverse') return
  for (const header of exchange.headersOut) {
    if (!/^(location|content-location|uri|destination)$/i.test(header[0])) continue
    const found = exchange.settings
      .get(reversals)
      .find(({ upstream }) => header[1].startsWith(upstream))
    if (found) header[1] = selfUrl(exchange, found.path + header[1].slice(found.upstream.length))
  }
}

export const reverseDirectives: Definition[] = [
  {
    name: 'ProxyPassReverse',
    ...NOT_HTACCESS,
    syntax: 'URL-path URL',
    help: "Turns an upstream's redirects into redirects to this server.",
    args: [1, 3],
    compile(args, { settings, section }) {
      const [path = '', upstream = ''] = section ? [section.path, ...args] : args
      settings.append(reversals, { path, upstream })
    },
  },
]
