import type { Source } from '../../model/source.ts'
import { toBytes, toText } from '../bytes.ts'
import { anywhere, choice } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileCondition, type Condition } from '../expression/expression.ts'
import { ExpressionParser } from '../expression/parser.ts'
import type { Family, Reply } from '../family.ts'
import type { Captures } from '../pattern/pattern.ts'
import { upstreamId } from '../proxy/balancer.ts'
import { declarations, type Declaration } from '../proxy/declarations.ts'
import { linkOf } from '../proxy/route.ts'
import { serverLabel, withoutSocket } from '../proxy/upstream-url.ts'
import { listSetting, setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { splitQuery, unescapePath } from '../url.ts'
import { parseFastCgiUrl, speaksFastCgi } from './fastcgi-url.ts'
import { PHP_FILE, refuseWithEngineOff } from './php.ts'
import { scriptVariables } from './variables.ts'

function missing(path: string): Stop {
  return stop(404, `The script ${path} doesn't exist, so nothing is passed on.`)
}

/** PHP-FPM would drop the end of the path until it found a file, and run that, be it an upload. */
function notAScript(file: string, rest: string): Stop {
  return stop(404, `${file} is no PHP file, so ${file}${rest} is not passed on.`)
}

/** The script of a request whose handler is a FastCGI server. */
function scriptOfHandler({ filename, info, pathInfo }: Exchange): string | Stop {
  if (filename === null) return stop(404, 'There is no document root to look in.')
  if (info?.kind !== 'file') return missing(filename + pathInfo)
  const chosenByRest = !PHP_FILE.test(filename) && /\.ph(p|tml|ar)/i.test(pathInfo)
  return chosenByRest ? notAScript(filename, pathInfo) : filename
}

/** The script that the path of a FastCGI URL leads to, found as PHP-FPM will find it. */
function scriptOfUrl(exchange: Exchange, escaped: string): string | Stop {
  const path = unescapePath(escaped)
  if (/\/(\.\.(\/|$)|\.ht)/i.test(path)) return stop(403, `${path} is never passed on.`)
  let file = ''
  for (const [segment] of path.matchAll(/\/+[^/]+/g)) {
    file += segment
    const info = exchange.stat(file)
    if (info === 'forbidden') return stop(403, `${file} is out of the server's reach.`)
    if (info === 'missing' || info.kind === 'other') break
    if (info.kind === 'directory') continue
    const rest = path.slice(file.length)
    return rest === '' || PHP_FILE.test(file) ? file.replace(/\/+/g, '/') : notAScript(file, rest)
  }
  return missing(path)
}

interface VariableRule {
  condition: Condition
  name: string
  /** Null removes the variable. */
  value: ((exchange: Exchange, captures: Captures) => string) | null
  text: string
  source: Source
}

const backendType = setting<'FPM' | 'GENERIC'>('FPM')
const variableRules = listSetting<VariableRule>('outer-first')

/** Set where the FastCGI server has files that Hostyard can't see, as in a container. */
const REMOTE_SCRIPTS = 'hostyard-remote-scripts'

/** The rules read the script's variables through the environment, each after the one before. */
function applyRules(exchange: Exchange, variables: Map<string, string>): [string, string][] {
  const rules = exchange.settings.get(variableRules)
  if (rules.length === 0) return [...variables]
  for (const [name, value] of variables) exchange.setEnv(name, value)
  for (const { condition, name, value, text, source } of rules) {
    const captures = condition(exchange)
    const outcome = captures ? 'applies' : "is skipped: its condition doesn't hold"
    exchange.trace?.('map', captures ? 'won' : 'lost', `${text} ${outcome}.`, source)
    if (captures) exchange.setEnv(name, value?.(exchange, captures))
  }
  return exchange.allEnv()
}

/** What ProxyPass and ProxySet say of the server that a URL leads to. */
function declaredFor({ settings }: Exchange, url: string): Declaration[] {
  return settings.get(declarations).filter((one) => url.startsWith(withoutSocket(one.url)))
}

function passToFastCgi(exchange: Exchange): Reply | undefined {
  const { proxy, filename, handler, settings, visit } = exchange
  const named = proxy ? filename : handler
  // The client of a forward proxy names its upstream, and must never name a FastCGI server.
  if (proxy === 'forward' || !named?.startsWith('proxy:')) return undefined
  const { path: url, query } = splitQuery(named.slice('proxy:'.length))
  if (!speaksFastCgi(url)) return undefined
  const at = parseFastCgiUrl(url)
  if (!at) return stop(500, `${url} isn't a well-formed FastCGI URL.`)
  const path = at.path + (proxy ? '' : (filename ?? ''))
  // PHP-FPM ends the script's name at a question mark, and would run another file.
  if (/[^ -~\x80-\xff]|\?/.test(unescapePath(path))) {
    return stop(403, `${path} holds a ? or a control character, so it is not passed on.`)
  }
  const remote = exchange.env(REMOTE_SCRIPTS) !== undefined
  const file = remote ? null : proxy ? scriptOfUrl(exchange, path) : scriptOfHandler(exchange)
  if (file !== null && typeof file !== 'string') return file
  const refusal = refuseWithEngineOff(exchange)
  if (refusal) return refusal

  exchange.query = query ?? exchange.query
  const prefix = settings.get(backendType) === 'FPM' ? `proxy:${at.origin}` : ''
  const variables = scriptVariables(exchange, prefix + path)
  const declared = declaredFor(exchange, at.origin + path)
  if (declared.length === 0) variables.set('proxy-nokeepalive', '1')
  const limits = declared.flatMap(({ parameters }) => parameters.timeout ?? [])
  const timeout = limits.at(-1) ?? linkOf(settings).timeout
  const label = serverLabel(at)
  const id = upstreamId(visit.server.vhost?.id ?? null, label)
  exchange.trace?.('map', 'won', `${file ?? path} is run over FastCGI, at ${toBytes(label)}.`)
  return {
    kind: 'script',
    upstream: toText(proxy ? url : url + (filename ?? '')),
    file: file && toText(file),
    runner: { kind: 'fastcgi', server: { id, at, parameters: {} }, timeout },
    variables: applyRules(exchange, variables),
  }
}

export const fastCgi: Family = {
  module: 'mod_proxy_fcgi',
  directives: [
    {
      name: 'ProxyFCGIBackendType',
      ...anywhere('FileInfo'),
      help: 'With GENERIC, SCRIPT_FILENAME is a plain path, without the prefix that PHP-FPM expects.',
      needs: () => ['mod_proxy'],
      ...choice(backendType, ['FPM', 'GENERIC']),
    },
    {
      name: 'ProxyFCGISetEnvIf',
      ...anywhere('FileInfo'),
      syntax: 'expression [!]variable [value]',
      help: 'Changes or removes a variable on its way to a FastCGI server.',
      args: [2, 3],
      needs: () => ['mod_proxy'],
      compile([expression = '', variable = '', given], { settings, text, source }) {
        const removes = variable.startsWith('!')
        if (removes && given !== undefined) {
          throw new InvalidDirective('A variable that is removed takes no value.')
        }
        const word = new ExpressionParser(given ?? '').interpolated()
        settings.append(variableRules, {
          condition: compileCondition(expression, { vary: false }),
          name: removes ? variable.slice(1) : variable,
          value: removes ? null : (exchange, captures) => word({ exchange, captures, vary: false }),
          text,
          source,
        })
      },
    },
  ],
  handle: passToFastCgi,
}
