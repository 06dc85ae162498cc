import { toText } from './bytes.ts'
import { anywhere, choice, SERVER } from './definition.ts'
import type { Exchange } from './exchange.ts'
import type { Family, Reply } from './family.ts'
import { setHeader } from './header-list.ts'
import { loggedAs } from './logs/entry.ts'
import { setting } from './settings.ts'
import { stop } from './stop.ts'

export const acceptsPathInfo = setting<'On' | 'Off' | 'Default'>('Default')
const traceEnabled = setting<'On' | 'Off' | 'Extended'>('On')

const KNOWN_METHODS = new Set(
  (
    'GET HEAD POST PUT DELETE CONNECT OPTIONS TRACE PATCH PROPFIND PROPPATCH MKCOL COPY MOVE LOCK ' +
    'UNLOCK VERSION-CONTROL CHECKOUT UNCHECKOUT CHECKIN UPDATE LABEL REPORT MKWORKSPACE ' +
    'MKACTIVITY BASELINE-CONTROL MERGE'
  ).split(' '),
)

function allow(exchange: Exchange): string {
  return `GET,POST,OPTIONS,HEAD${exchange.settings.get(traceEnabled) === 'Off' ? '' : ',TRACE'}`
}

/** Apache answers TRACE once the URL is mapped, before it looks at the disk or at any access rule. */
export function answerTrace(exchange: Exchange): Reply | undefined {
  if (exchange.method !== 'TRACE') return undefined
  if (exchange.settings.get(traceEnabled) === 'Off') {
    setHeader(exchange.alwaysHeaders, 'Allow', '')
    return stop(405, 'TraceEnable is off.')
  }
  if (exchange.proxy) return undefined
  const { target, version } = exchange.visit.request
  const headers = Object.entries(exchange.headersIn).map(([name, value]) => `${name}: ${value}\r\n`)
  exchange.contentType = 'message/http'
  return {
    kind: 'page',
    body: toText(`TRACE ${target} HTTP/${version}\r\n${headers.join('')}\r\n`),
  }
}

/** The handler of last resort. */
export function sendFile(exchange: Exchange): Reply {
  const { method, info, filename, pathInfo, settings, visit } = exchange
  if (method === 'OPTIONS') {
    setHeader(exchange.headersOut, 'Allow', allow(exchange))
    return { kind: 'page', body: '' }
  }
  if (method !== 'GET' && method !== 'HEAD' && method !== 'POST') {
    setHeader(exchange.alwaysHeaders, 'Allow', allow(exchange))
    return stop(KNOWN_METHODS.has(method) ? 405 : 501, `A file can't take ${method}.`)
  }
  if (filename === null) return stop(404, 'There is no document root to look in.')
  const missing = (reason: string) => loggedAs('missing', exchange, stop(404, reason))
  if (!info) return missing(`${filename}${pathInfo} doesn't exist.`)
  if (info.kind !== 'file') return stop(404, `${filename} is a directory.`)
  if (pathInfo !== '' && settings.get(acceptsPathInfo) !== 'On') {
    return missing(`${filename} is a file, so ${pathInfo} can't follow it.`)
  }
  if (!visit.environment.files.readable(toText(filename)))
    return stop(403, `${filename} can't be read.`)
  return { kind: 'file', info }
}

export const staticFile: Family = {
  module: 'core',
  directives: [
    {
      name: 'AcceptPathInfo',
      ...anywhere('FileInfo'),
      help: "Whether more path may follow a file's name.",
      ...choice(acceptsPathInfo, ['On', 'Off', 'Default']),
    },
    {
      name: 'TraceEnable',
      ...SERVER,
      help: 'Whether the TRACE method is answered.',
      ...choice(traceEnabled, ['On', 'Off', 'Extended']),
    },
  ],
  access(exchange) {
    const { filename, proxy } = exchange
    // Any letter case, since some file systems ignore it.
    const hidden = !proxy && filename !== null && /\/\.ht[^/]*$/i.test(filename)
    const reason = 'Files whose names start with .ht are never served.'
    return hidden ? loggedAs('denied', exchange, stop(403, reason)) : undefined
  },
}
