import { mapToDocumentRoot } from '../directives/document-root.ts'
import type { Exchange } from '../directives/exchange.ts'
import { families } from '../directives/families.ts'
import type { Phases, Reply } from '../directives/family.ts'
import { proxySections } from '../directives/proxy/proxy.ts'
import { enterConditions } from '../directives/sections/conditions.ts'
import { locationSections } from '../directives/sections/paths.ts'
import { enterMatching } from '../directives/sections/section.ts'
import { answerTrace, sendFile } from '../directives/static-file.ts'
import type { Stop } from '../directives/stop.ts'
import { decodePath } from '../directives/url-path.ts'
import { walkDirectories } from './directory-walk.ts'

function hooks<Phase extends keyof Phases>(phase: Phase): Phases[Phase][] {
  return families.flatMap((family: Partial<Phases>) => family[phase] ?? [])
}

const arrive = hooks('arrive')
const translate = hooks('translate')
const inspect = hooks('inspect')
const checks = [...hooks('access'), ...hooks('type'), ...hooks('fixup')]
const handle = hooks('handle')
const respond = hooks('respond')

function first<T>(
  list: ((exchange: Exchange) => T | undefined)[],
  exchange: Exchange,
): T | undefined {
  for (const hook of list) {
    const result = hook(exchange)
    if (result !== undefined) return result
  }
  return undefined
}

function enterLocations(exchange: Exchange): void {
  enterMatching(exchange, exchange.visit.server.settings.get(locationSections), exchange.uri)
  enterConditions(exchange)
}

/** Locations are merged once for mapping the URL. Only the second, final merge makes steps. */
function translateName(exchange: Exchange): Stop | undefined {
  if (exchange.filename !== null && !exchange.proxy) return undefined
  const { trace } = exchange
  exchange.trace = undefined
  enterLocations(exchange)
  exchange.trace = trace
  const result = first(translate, exchange) ?? mapToDocumentRoot(exchange, exchange.uri)
  return result === 'done' ? undefined : result
}

function mapToStorage(exchange: Exchange): Stop | undefined {
  const { filename, proxy, visit } = exchange
  exchange.settings = visit.server.settings
  if (filename === null) return undefined
  if (!proxy) return walkDirectories(exchange, filename)
  enterMatching(exchange, exchange.settings.get(proxySections), filename.slice('proxy:'.length))
  return undefined
}

/** Takes a request through every phase between its arrival and its handler. */
export function prepare(exchange: Exchange): Stop | undefined {
  return mapUrl(exchange) ?? check(exchange)
}

function mapUrl(exchange: Exchange): Stop | undefined {
  return (exchange.proxy ? undefined : decodePath(exchange)) ?? translateName(exchange)
}

function check(exchange: Exchange): Stop | undefined {
  const refusal = mapToStorage(exchange)
  if (refusal) return refusal
  enterLocations(exchange)
  return (exchange.parent ? undefined : first(inspect, exchange)) ?? first(checks, exchange)
}

/** Takes a request, or the one that an internal redirect starts, through to its handler's reply. */
export function runPhases(exchange: Exchange): Reply {
  const refusal = first(arrive, exchange)
  if (refusal) return refusal
  if (exchange.method === 'OPTIONS' && exchange.uri === '*') return { kind: 'page', body: '' }
  return (
    mapUrl(exchange) ??
    answerTrace(exchange) ??
    check(exchange) ??
    first(handle, exchange) ??
    sendFile(exchange)
  )
}

export function runRespond(exchange: Exchange, error: boolean): void {
  for (const hook of respond) hook(exchange, error)
}
