import { anywhere, inDirectory, MANY, parseChoice, value, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { protocols } from './alpn.ts'
import { bothSchemes } from './both-schemes.ts'
import { checkClient, clientDirectives } from './client-certificate.ts'
import { handshakeDirectives } from './directives.ts'
import type { TlsSession } from './session.ts'
import { sniPolicy, tlsSettings } from './settings.ts'
import { tlsVariable, tlsVariables } from './variables.ts'

function mismatch({ visit: { server } }: Exchange, session: TlsSession): string | null {
  const own = tlsSettings(server)
  const policy = server.settings.get(sniPolicy)
  // No policy lets a Host pass a check of clients that its own handshake would have made.
  const checksClients = policy !== 'insecure' || own.client.mode !== 'none'
  const { clientKey } = own.on ? session.used : session.chosen
  if (checksClients && own.clientKey !== clientKey) return "other rules for clients' certificates"
  // A vhost may change its certificate under a connection that is still open.
  if ((server.vhost?.id ?? null) === session.vhostId) return null
  if (policy === 'strict') return 'another vhost'
  const differs = policy === 'secure' && own.serverKey !== session.chosen.serverKey
  return differs ? 'another certificate, or other versions or ciphers' : null
}

/** Refuses a request whose vhost would not have made the handshake that its connection had. */
function checkHandshake(exchange: Exchange, session: TlsSession): Stop | undefined {
  const { host, server } = exchange.visit
  const { serverName } = session
  if (serverName !== null && host === null) {
    return stop(400, `The handshake named ${serverName}, and the request names no host.`)
  }
  if (
    serverName === null &&
    server.vhost &&
    (session.used.needsSni || tlsSettings(server).needsSni)
  ) {
    return stop(403, 'SSLStrictSNIVHostCheck is on, and the handshake had no name.')
  }
  const what = mismatch(exchange, session)
  if (what === null) return undefined
  const named = serverName === null ? 'with no name' : `for ${serverName}`
  const reason = `The handshake ${named} had ${what}, so this host needs a connection of its own.`
  return stop(421, reason, tlsSettings(server).source)
}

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
