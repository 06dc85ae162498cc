import { STATUS_CODES } from 'node:http'
import { InvalidDirective } from '../errors.ts'
import { percentEncode } from '../url.ts'
import { flagsIn, shortFlagName, splitFlag, statusOfFlag } from './syntax.ts'
import { parseTemplate, type Template } from './template.ts'

/** Reads `[L,R=301]` as names in lower case, each with its value. */
export function splitFlags(list: string | undefined): [name: string, value: string][] {
  if (list === undefined) return []
  if (!/^\[.*\]$/s.test(list)) {
    throw new InvalidDirective(
      `Flags stand in brackets with no spaces, such as [L,R=301], not ${list}.`,
    )
  }
  return flagsIn(list).map(splitFlag)
}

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
    const name = FLAGS.find((flag) => flag === shortFlagName(written))
    if (!name) throw new InvalidDirective(`"${written}" isn't a flag of RewriteRule.`)
    given[name] = value
    if (name === 'e' || name === 'co') repeated[name].push(parseTemplate(value))
    status = statusOfFlag(name, value) ?? status
    if (status !== null && !STATUS_CODES[status]) {
      throw new InvalidDirective(`R=${value} isn't an HTTP status.`)
    }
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
