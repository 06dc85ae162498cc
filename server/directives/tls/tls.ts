import { anywhere, inDirectory, MANY, parseChoice, value, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { stop, type Family, type Stop } from '../family.ts'
import { setting } from '../settings.ts'
import { protocols } from './alpn.ts'
import { bothSchemes } from './both-schemes.ts'
import { checkClient, clientDirectives } from './client-certificate.ts'
import { handshakeDirectives } from './directives.ts'
import { checkHandshake } from './misdirected.ts'
import type { TlsSession } from './session.ts'
import { tlsSettings } from './settings.ts'
import { tlsVariable, tlsVariables } from './variables.ts'

const plainRefusal = setting<Stop | null>(null)
const userVariable = setting<string | null>(null)
const OPTIONS = new Map([
  ['StdEnvVars', setting(false)],
  ['ExportCertData', setting(false)],
] as const)
/** `SSLRequireSSL` is always strict here, and nothing is ever renegotiated. */
const MOOT_OPTIONS = ['StrictRequire', 'OptRenegotiate', 'None'] as const
const IDLE_OPTIONS = ['FakeBasicAuth', 'LegacyDNStringFormat'] as const

const requestDirectives: Definition[] = [
  {
    name: 'SSLRequireSSL',
    ...inDirectory('AuthConfig'),
    syntax: '',
    help: 'Refuses plain HTTP.',
    args: [0, 0],
    guards: true,
    compile(_, { settings, source }) {
      settings.set(
        plainRefusal,
        stop(403, 'SSLRequireSSL applies, and this is plain HTTP.', source),
      )
    },
  },
  {
    name: 'SSLOptions',
    ...anywhere('Options'),
    syntax: '[+|-]option …',
    help: 'StdEnvVars gives scripts the SSL_ variables, and ExportCertData the certificates.',
    args: MANY,
    compile(words, scope) {
      if (!/^[+-]/.test(words[0] ?? ''))
        for (const key of OPTIONS.values()) scope.settings.set(key, false)
      for (const word of words) {
        const known = [...OPTIONS.keys(), ...MOOT_OPTIONS, ...IDLE_OPTIONS]
        const option = parseChoice(word.replace(/^[+-]/, ''), known)
        const isOn = !word.startsWith('-')
        for (const [name, key] of OPTIONS) if (name === option) scope.settings.set(key, isOn)
        if (isOn && IDLE_OPTIONS.some((name) => name === option)) {
          scope.note('no-effect', `SSLOptions ${option} has no effect.`)
        }
      }
    },
  },
  {
    name: 'SSLUserName',
    ...anywhere('AuthConfig'),
    help: "Takes the user's name from a variable, such as SSL_CLIENT_S_DN_CN.",
    ...value(userVariable, 'variable', (word) => word),
  },
]

function setVariables(exchange: Exchange, session: TlsSession): void {
  exchange.setEnv('HTTPS', 'on')
  if (session.serverName !== null) exchange.setEnv('SSL_TLS_SNI', session.serverName)
  for (const [option, key] of OPTIONS) {
    if (!exchange.settings.get(key)) continue
    for (const [name, text] of tlsVariables(session)) {
      if (name.endsWith('_CERT') === (option === 'ExportCertData')) exchange.setEnv(name, text)
    }
  }
}

const tls: Family = {
  module: 'mod_ssl',
  directives: [...handshakeDirectives, ...clientDirectives, ...requestDirectives],
  arrive(exchange) {
    const session = exchange.visit.request.tls
    return session && !exchange.previous ? checkHandshake(exchange, session) : undefined
  },
  access(exchange) {
    const { settings, visit } = exchange
    const session = visit.request.tls
    if (!session) return settings.get(plainRefusal) ?? checkClient(exchange)
    const variable = settings.get(userVariable)
    if (variable !== null) exchange.user = tlsVariable(session, variable) || exchange.user
    return checkClient(exchange)
  },
  fixup(exchange) {
    const { request, server } = exchange.visit
    if (!request.tls) return undefined
    if (tlsSettings(server).on) setVariables(exchange, request.tls)
    if (request.version === '2.0') exchange.setEnv('HTTP2', 'on')
    return undefined
  },
}

export const tlsFamilies = [tls, protocols, bothSchemes]
