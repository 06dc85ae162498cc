import type { Source } from '../../model/source.ts'
import { toBytes } from '../bytes.ts'
import { MAIN, ONE, SERVER, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileCondition } from '../expression/expression.ts'
import type { Family } from '../family.ts'
import { mapSetting, setting, type Setting, type Settings } from '../settings.ts'
import { DEFAULT_FORMAT, parseFormat, STOCK_FORMATS, usesItem } from './format.ts'
import { logPath } from './log-path.ts'

interface Declared {
  /** Null for Hostyard's own log. */
  path: string | null
  /** A nickname or a format. Null for the default format. */
  format: string | null
  admits: ((exchange: Exchange) => boolean) | null
  text: string
  source: Source
}

export interface AccessLog extends Omit<Declared, 'format'> {
  /** Null for JSON. */
  format: string | null
}

const nicknames = mapSetting<string, string>()
const defaultFormat = setting(DEFAULT_FORMAT)
/** A vhost with a log of its own writes none of the main server's, but for the global ones. */
const logs = setting<Declared[]>([])
const globalLogs = setting<Declared[]>([])

function resolved({ format, ...log }: Declared, settings: Settings): AccessLog {
  const word = format ?? settings.get(defaultFormat)
  const nickname = word.toLowerCase()
  const defined = settings.get(nicknames).get(nickname)
  if (defined === undefined && nickname === 'json') return { ...log, format: null }
  return { ...log, format: defined ?? STOCK_FORMATS.get(nickname) ?? word }
}

/** The access logs that the config gives a server. With none, Hostyard's own takes its requests. */
export function accessLogsOf(settings: Settings): AccessLog[] {
  return [...settings.get(logs), ...settings.get(globalLogs)].map((log) => resolved(log, settings))
}

/** The request as it arrived, before any internal redirect. A log's condition tests this one. */
export function firstExchange(exchange: Exchange): Exchange {
  return exchange.previous ? firstExchange(exchange.previous) : exchange
}

function parseCondition(clause: string | undefined): Declared['admits'] {
  if (clause === undefined) return null
  const [, negated, variable] = /^env=(!?)([^!].*)$/is.exec(clause) ?? []
  if (variable) return (exchange) => (exchange.env(variable) === undefined) === (negated === '!')
  const source = /^expr=(.+)$/is.exec(clause)?.[1]
  if (!source) throw new InvalidDirective('Its condition is env=NAME, env=!NAME or expr=TEST.')
  const condition = compileCondition(source, { vary: false })
  return (exchange) => condition(exchange) !== null
}

function declare(key: Setting<Declared[]>, [file = '', format, clause]: string[], scope: Scope) {
  const { settings, text, source } = scope
  if (format !== undefined) parseFormat(format)
  settings.append(key, {
    admits: parseCondition(clause),
    path: logPath(file, scope, 'access'),
    format: format ?? null,
    text,
    source,
  })
}

function modulesOf(text = ''): string[] {
  try {
    const format = parseFormat(toBytes(text))
    return [
      ...(usesItem(format, 'IOS') ? ['mod_logio'] : []),
      ...(usesItem(format, 'xc') ? ['mod_ssl'] : []),
    ]
  } catch {
    return []
  }
}

const conditional = {
  syntax: 'file format|nickname [env=[!]name|expr=test]',
  args: [2, 3],
  needs: ([, format]) => modulesOf(format),
} satisfies Partial<Definition>

export const accessLogging: Family = {
  module: 'mod_log_config',
  directives: [
    {
      name: 'CustomLog',
      ...SERVER,
      ...conditional,
      help: 'Logs requests to a file, in a format such as combined or json.',
      compile: (args, scope) => declare(logs, args, scope),
    },
    {
      name: 'GlobalLog',
      ...MAIN,
      ...conditional,
      help: 'Logs the requests of every vhost, even one with a log of its own.',
      compile: (args, scope) => declare(globalLogs, args, scope),
    },
    {
      name: 'TransferLog',
      ...SERVER,
      syntax: 'file',
      help: 'Logs requests to a file, in the last LogFormat that has no nickname.',
      args: ONE,
      compile: (args, scope) => declare(logs, args, scope),
    },
    {
      name: 'LogFormat',
      ...SERVER,
      syntax: 'format [nickname]',
      help: "Names a format of access logs or, with no nickname, sets TransferLog's.",
      args: [1, 2],
      needs: ([format]) => modulesOf(format),
      compile([format = '', nickname], { settings }) {
        parseFormat(format)
        if (nickname === undefined) settings.set(defaultFormat, format)
        else settings.put(nicknames, nickname.toLowerCase(), format)
      },
    },
  ],
}

/** Tells a trace which of the config's access logs take the request. */
export function traceLogs(exchange: Exchange): void {
  for (const { admits, path, text, source } of accessLogsOf(exchange.visit.server.settings)) {
    let admitted = false
    try {
      admitted = admits?.(firstExchange(exchange)) ?? true
    } catch {
      // A condition that fails logs nothing.
    }
    const where = path === null ? ", in Hostyard's own log" : ''
    const effect = admitted ? `logs it${where}` : 'leaves it out'
    exchange.trace?.('response', admitted ? 'note' : 'lost', `${text} ${effect}.`, source)
  }
}
