import { statusLetters } from '../../model/parameters.ts'
import { parseChoice, parseCount, parseDuration, parseTimeout } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'

type Parsers = Record<string, (word: string) => unknown>
type Parsed<T extends Parsers> = { [Name in keyof T]?: ReturnType<T[Name]> }

const text = (word: string) => word
const onOff = (word: string) => parseChoice(word, ['On', 'Off']) === 'On'

function weight(word: string): number {
  if (Number(word) >= 1 && Number(word) <= 100) return Number(word)
  throw new InvalidDirective('loadfactor must be a number from 1 to 100.')
}

function parseStatus(word: string): string {
  if (!/^[-+DSIRHENC]*$/i.test(word)) {
    throw new InvalidDirective(`"${word}" must be made of D, S, I, R, H, E and N, with + or -.`)
  }
  return statusLetters(word)
}

const CHECKS = 'None TCP OPTIONS HEAD GET OPTIONS11 HEAD11 GET11 CPING'.split(' ')

/** These size Apache's buffers and pools, or belong to other protocols. */
const WITHOUT_EFFECT = new Set(
  `min smax acquire keepalive flushpackets flushwait iobuffersize receivebuffersize responsefieldsize
  ping flusher secret addressttl nonce growth`.split(/\s+/),
)

const OF_UPSTREAM = {
  timeout: parseTimeout,
  connectiontimeout: parseTimeout,
  retry: parseDuration,
  ttl: parseTimeout,
  max: parseCount,
  disablereuse: onOff,
  enablereuse: onOff,
  upgrade: (word: string) => word.toLowerCase(),
  mapping: text,
  loadfactor: weight,
  lbset: parseCount,
  route: text,
  redirect: text,
  status: parseStatus,
  hcmethod: (word: string) => parseChoice(word, CHECKS),
  hcinterval: parseTimeout,
  hcpasses: parseCount,
  hcfails: parseCount,
  hcuri: text,
  hcexpr: text,
  hctemplate: text,
}

const OF_BALANCER = {
  lbmethod: (word: string) => parseChoice(word, ['byrequests', 'bybusyness', 'bytraffic']),
  stickysession: text,
  stickysessionsep: text,
  scolonpathdelim: onOff,
  nofailover: onOff,
  maxattempts: parseCount,
  failonstatus: (word: string) => word.split(',').map((status) => parseCount(status.trim())),
  failontimeout: onOff,
  forcerecovery: onOff,
  timeout: parseDuration,
}

export type UpstreamParameters = Parsed<typeof OF_UPSTREAM>
export type BalancerParameters = Parsed<typeof OF_BALANCER>

function parse<T extends Parsers>(words: string[], parsers: T, owner: string): Parsed<T> {
  const entries = words.flatMap((word) => {
    const [, written, given = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? []
    if (!written) throw new InvalidDirective(`"${word}" must be written name=value.`)
    const name = written.toLowerCase()
    if (Object.hasOwn(parsers, name)) return [[name, parsers[name]?.(given)]]
    if (WITHOUT_EFFECT.has(name)) return []
    throw new InvalidDirective(`${written} isn't a parameter of ${owner}.`)
  })
  return Object.fromEntries(entries) as Parsed<T>
}

export const upstreamParameters = (words: string[]) => parse(words, OF_UPSTREAM, 'an upstream')
export const balancerParameters = (words: string[]) => parse(words, OF_BALANCER, 'a balancer')

/** The Apache modules that these parameters call on. */
export function modulesOfParameters(words: string[]): string[] {
  return words.flatMap((word) => {
    const method = /^lbmethod=(by(?:requests|busyness|traffic))$/i.exec(word)?.[1]
    if (method) return [`mod_lbmethod_${method.toLowerCase()}`]
    return /^hc\w+=/i.test(word) ? ['mod_proxy_hcheck'] : []
  })
}
