import { STATUS_CODES } from 'node:http'
import { InvalidDirective } from '../errors.ts'
import { percentEncode } from '../url.ts'
import { parseTemplate, type Template } from './template.ts'

/** Reads `[L,R=301]` as names in lower case, each with its value. */
export function splitFlags(list: string | undefined): [name: string, value: string][] {
  if (list === undefined) return []
  const inner = /^\[(.*)\]$/s.exec(list)?.[1]
  if (inner === undefined) {
    throw new InvalidDirective(
      `Flags stand in brackets with no spaces, such as [L,R=301], not ${list}.`,
    )
  }
  const flags = inner.split(',').map((flag) => flag.trim())
  return flags.filter(Boolean).map((flag) => {
    const [name = '', ...value] = flag.split('=')
    return [name.toLowerCase(), value.join('=')]
  })
}

const LONG_NAMES = new Map(
  Object.entries({
    backrefnoplus: 'bnp',
    chain: 'c',
    cookie: 'co',
    discardpath: 'dpi',
    env: 'e',
    forbidden: 'f',
    gone: 'g',
    handler: 'h',
    last: 'l',
    next: 'n',
    nocase: 'nc',
    noescape: 'ne',
    nosubreq: 'ns',
    proxy: 'p',
    passthrough: 'pt',
    qsappend: 'qsa',
    qsdiscard: 'qsd',
    qslast: 'qsl',
    redirect: 'r',
    skip: 's',
    type: 't',
  }),
)

const FLAGS = [
  ...['b', 'bctls', 'bne', 'bnp', 'c', 'co', 'dpi', 'e', 'end', 'f', 'g', 'h', 'l', 'n', 'nc'],
  ...['ne', 'ns', 'p', 'pt', 'qsa', 'qsd', 'qsl', 'r', 's', 't'],
  ...['unc', 'unsafeallow3f', 'unsafeprefixstat'],
] as const
type Flag = (typeof FLAGS)[number]

export interface RuleFlags {
  /** Each flag that was given, by its short name, with its value. */
  given: Partial<Record<Flag, string>>
  /** From R, F or G. Outside 300 to 399, it ends the request. */
  status: number | null
  env: Template[]
  cookies: Template[]
  type: Template | null
  handler: Template | null
  escapeCapture: ((capture: string) => string) | null
}

function redirectStatus(value: string): number {
  const named = { '': 302, temp: 302, permanent: 301, seeother: 303 }[value.toLowerCase()]
  const status = named ?? (/^\d/.test(value) ? parseInt(value, 10) : 302)
  if (!STATUS_CODES[status]) throw new InvalidDirective(`R=${value} isn't an HTTP status.`)
  return status
}

function captureEscaper({
  b,
  bctls,
  bne = '',
  bnp,
}: RuleFlags['given']): RuleFlags['escapeCapture'] {
  if (b === undefined && bctls === undefined) return null
  const wanted = (byte: string) => {
    if (bne.includes(byte)) return false
    if (bctls !== undefined && !/[!-~\x80-\xff]/.test(byte)) return true
    return b ? b.includes(byte) : bctls === undefined
  }
  return (capture) =>
    capture.replace(/\W/g, (byte) => {
      if (!wanted(byte)) return byte
      return byte === ' ' && bnp === undefined ? '+' : percentEncode(byte)
    })
}

export function parseRuleFlags(list: string | undefined): RuleFlags {
  const given: RuleFlags['given'] = {}
  const repeated = { e: [] as Template[], co: [] as Template[] }
  let status: number | null = null
  for (const [written, value] of splitFlags(list)) {
    const name = FLAGS.find((flag) => flag === (LONG_NAMES.get(written) ?? written))
    if (!name) throw new InvalidDirective(`"${written}" isn't a flag of RewriteRule.`)
    given[name] = value
    if (name === 'e' || name === 'co') repeated[name].push(parseTemplate(value))
    if (name === 'r') status = redirectStatus(value)
    if (name === 'f' || name === 'g') status = name === 'f' ? 403 : 410
  }
  return {
    given,
    status,
    env: repeated.e,
    cookies: repeated.co,
    type: given.t === undefined ? null : parseTemplate(given.t),
    handler: given.h === undefined ? null : parseTemplate(given.h),
    escapeCapture: captureEscaper(given),
  }
}
