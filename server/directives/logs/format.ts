import { InvalidDirective } from '../errors.ts'

/** One `%` item of a log format, such as `%!200{Referer}i`. */
export interface FormatItem {
  letter: string
  argument: string
  /** Which request of an internal redirect it describes. */
  of: 'first' | 'last'
  /** The statuses that it is written for or, if negated, left out for. Empty for all. */
  statuses: number[]
  negated: boolean
}

export type Format = (string | FormatItem)[]

const OF_FIRST = 'rsDTUR'
const WRITTEN = 'aAbBCDefhHiIklmoOpPqrRsStTuUvVXxc'
/** Notes, log ids, trailers and the items of modules that Hostyard lacks. All are written as `-`. */
const BLANK = ['n', 'L', 'M', 'w', '^ti', '^to', '^FB']

const PIECE = /%%|%((?:[!<>,\d]|\{[^}]*\})*)(\^..|.|$)|\\[\\nrt]|[^%\\]+|\\/gs
const LITERALS = new Map([
  ['%%', '%'],
  ['\\\\', '\\'],
  ['\\n', '\n'],
  ['\\r', '\r'],
  ['\\t', '\t'],
])

export function parseFormat(text: string): Format {
  return [...text.matchAll(PIECE)].map(([piece, modifiers, letter]) => {
    if (modifiers === undefined || letter === undefined) return LITERALS.get(piece) ?? piece
    if (letter === '' || !(WRITTEN.includes(letter) || BLANK.includes(letter))) {
      throw new InvalidDirective(`${piece} is no item of a log format. Write %% for a %.`)
    }
    const flags = modifiers.replace(/\{[^}]*\}/g, ',')
    const side = /[<>](?=[^<>]*$)/.exec(flags)?.[0] ?? (OF_FIRST.includes(letter) ? '<' : '>')
    return {
      letter,
      argument: /\{([^}]*)\}[^{]*$/.exec(modifiers)?.[1] ?? '',
      of: side === '<' ? 'first' : 'last',
      statuses: flags.match(/\d+/g)?.map(Number) ?? [],
      negated: flags.split('!').length % 2 === 0,
    }
  })
}

export function usesItem(format: Format, letters: string): boolean {
  return format.some((part) => typeof part !== 'string' && letters.includes(part.letter))
}

const COMMON = '%h %l %u %t "%r" %>s %O'
const COMBINED = `${COMMON} "%{Referer}i" "%{User-Agent}i"`

/**
 * The nicknames that need no `LogFormat`: those of Debian's stock config, and `json`. This is what
 * the export tells Apache of `json`. Hostyard writes the same fields with JSON's own escapes.
 */
export const STOCK_FORMATS = new Map([
  ['vhost_combined', `%v:%p ${COMBINED}`],
  ['combined', COMBINED],
  ['common', COMMON],
  ['referer', '%{Referer}i -> %U'],
  ['agent', '%{User-agent}i'],
  [
    'json',
    '{"time":"%{%Y-%m-%dT%H:%M:%S}t.%{msec_frac}t%{%z}t","site":"%v","port":%{local}p,"client":"%a",' +
      '"user":"%u","method":"%m","host":"%{Host}i","target":"%U%q","protocol":"%H","status":%>s,' +
      '"bytes":%O,"microseconds":%D,"referer":"%{Referer}i","userAgent":"%{User-Agent}i"}',
  ],
])

/** What `TransferLog` writes until a `LogFormat` with no nickname says otherwise. */
export const DEFAULT_FORMAT = '%h %l %u %t "%r" %>s %b'
