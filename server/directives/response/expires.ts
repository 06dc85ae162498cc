import type { Source } from '../../model/source.ts'
import { anywhere, flag, TWO, value, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Family } from '../family.ts'
import { appendHeader, getHeader, setHeader } from '../header-list.ts'
import { mapSetting, setting } from '../settings.ts'

interface Lifetime {
  fromModification: boolean
  seconds: number
  text: string
  source: Source
}

const active = setting(false)
const byDefault = setting<Lifetime | null>(null)
const byType = mapSetting<string, Lifetime>()

const DAY = 86_400
/** By as much of each unit's name as Apache reads. */
const UNITS = { y: 365 * DAY, mo: 30 * DAY, w: 7 * DAY, d: DAY, h: 3600, mi: 60, s: 1 }

function parseLifetime(written: string, { text, source }: Scope): Lifetime {
  const short = /^([AM])(\d+)$/.exec(written)
  if (short) return { fromModification: short[1] === 'M', seconds: Number(short[2]), text, source }
  const invalid = new InvalidDirective(`"${written}" must read like "access plus 1 month".`)
  const [base = '', ...words] = written.toLowerCase().trim().split(/\s+/)
  if (!/^[anm]/.test(base)) throw invalid
  if (words[0]?.startsWith('p')) words.shift()
  let seconds = 0
  for (let index = 0; index < words.length; index += 2) {
    const count = parseInt(words[index] ?? '', 10)
    const unit = Object.entries(UNITS).find(([name]) => words[index + 1]?.startsWith(name))
    if (!unit || !(count >= 0)) throw invalid
    seconds += count * unit[1]
  }
  return { fromModification: base.startsWith('m'), seconds, text, source }
}

const placed = anywhere('Indexes')

export const expires: Family = {
  module: 'mod_expires',
  directives: [
    {
      name: 'ExpiresActive',
      ...placed,
      help: 'Turns on the Expires and Cache-Control: max-age headers.',
      ...flag(active),
    },
    {
      name: 'ExpiresDefault',
      ...placed,
      help: 'How long a response may be cached.',
      ...value(byDefault, '"access|modification plus N units"', parseLifetime),
    },
    {
      name: 'ExpiresByType',
      ...placed,
      syntax: 'media-type "access|modification plus N units"',
      help: 'How long a response of one media type may be cached.',
      args: TWO,
      compile([type = '', written = ''], scope) {
        if (!type.includes('/')) throw new InvalidDirective(`"${type}" isn't a media type.`)
        scope.settings.put(byType, type.toLowerCase(), parseLifetime(written, scope))
      },
    },
  ],
  respond(exchange, error) {
    const { settings, headersOut, alwaysHeaders, info } = exchange
    if (!settings.get(active) || exchange.status >= 400) return
    if (getHeader([...headersOut, ...alwaysHeaders], 'Expires') !== undefined) return
    const sent = error && exchange.status !== 204 ? 'text/html' : exchange.contentType
    const type = sent?.split(';')[0]?.trim().toLowerCase() ?? ''
    const types = settings.get(byType)
    const lifetime =
      types.get(type) ?? types.get(type.replace(/\/.*/, '/*')) ?? settings.get(byDefault)
    if (!lifetime || (lifetime.fromModification && !info)) return
    const now = exchange.visit.environment.now()
    const start = lifetime.fromModification && info ? info.modified / 1000 : now
    const end = Math.max(now, start + lifetime.seconds * 1000)
    appendHeader(headersOut, 'Cache-Control', `max-age=${Math.floor((end - now) / 1000)}`)
    setHeader(headersOut, 'Expires', new Date(end).toUTCString())
    exchange.trace?.('response', 'won', `${lifetime.text} applies.`, lifetime.source)
  },
}
