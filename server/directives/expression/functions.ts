import { createHash } from 'node:crypto'
import { lowerAscii, upperAscii } from '../bytes.ts'
import { Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { getHeader } from '../header-list.ts'
import type { Captures } from '../pattern/pattern.ts'
import { tlsVariable } from '../tls/variables.ts'
import { escapePath, unescapePath } from '../url.ts'
import { HEADER_VARIABLES, VARIABLES, varyOn } from '../variables.ts'

/** One evaluation of an expression. */
export interface Evaluation {
  exchange: Exchange
  /** Of the last pattern that matched. */
  captures: Captures
  /** Whether the headers that it reads are added to `Vary`. */
  vary: boolean
}

export type Word = (evaluation: Evaluation) => string
type StringFunction = (argument: string, evaluation: Evaluation) => string

const requestHeader: StringFunction = (name, { exchange, vary }) => {
  if (vary) varyOn(exchange, name)
  return exchange.header(name) ?? ''
}

const variable: StringFunction = (name, { exchange }) => exchange.env(name) ?? ''

function digest(algorithm: string): StringFunction {
  return (text) => createHash(algorithm).update(text, 'latin1').digest('hex')
}

const FUNCTIONS = new Map(
  Object.entries<StringFunction>({
    req: requestHeader,
    http: requestHeader,
    req_novary: (name, { exchange }) => exchange.header(name) ?? '',
    resp: (name, { exchange }) =>
      getHeader(exchange.headersOut, name) ?? getHeader(exchange.alwaysHeaders, name) ?? '',
    reqenv: variable,
    env: variable,
    v: variable,
    hc: (part, { exchange }) => exchange.env(`HC_${part}`) ?? '',
    ssl: (name, { exchange }) => tlsVariable(exchange.visit.request.tls, name),
    tolower: lowerAscii,
    toupper: upperAscii,
    escape: escapePath,
    unescape: (text) =>
      text
        .split(/(%2f)/i)
        .map((part, at) => (at % 2 ? part : unescapePath(part)))
        .join(''),
    base64: (text) => Buffer.from(text, 'latin1').toString('base64'),
    unbase64: (text) => Buffer.from(text, 'base64').toString('latin1'),
    md5: digest('md5'),
    sha1: digest('sha1'),
    filesize: (path, { exchange }) => {
      const info = exchange.stat(path)
      return String(typeof info === 'object' && info.kind === 'file' ? info.size : 0)
    },
  }),
)

export function functionWord(name: string, argument: Word): Word {
  const call = FUNCTIONS.get(name.toLowerCase())
  if (!call) throw new Unsupported(`The function ${name} isn't supported in expressions.`)
  return (evaluation) => call(argument(evaluation), evaluation)
}

export function variableWord(name: string): Word {
  const header = HEADER_VARIABLES.get(name.toUpperCase())
  if (header) return (evaluation) => requestHeader(header, evaluation)
  if (/^SSL_/i.test(name)) return functionWord('ssl', () => name)
  const read = VARIABLES.get(name.toUpperCase())
  if (!read) throw new Unsupported(`The variable %{${name}} isn't supported in expressions.`)
  return ({ exchange }) => read(exchange)
}
