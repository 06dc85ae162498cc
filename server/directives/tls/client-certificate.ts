import {
  anywhere,
  ONE,
  parseChoice,
  parseCount,
  SERVER,
  value,
  type Definition,
  type Scope,
} from '../definition.ts'
import { Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { setting, type Setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { namedFile } from './directives.ts'
import { VERIFY_MODES } from './session.ts'
import * as tls from './settings.ts'

/** The answer for a request that has no verified certificate, where one is required. */
const demand = setting<Stop | null>(null)

const isServer = ({ context }: Scope) => context === 'server' || context === 'vhost'

export function hasVerifiedClient({ visit }: Exchange): boolean {
  return visit.request.tls?.details.client?.fault === null
}

/** The handshake has checked most requests. This covers sections, and requests that had none. */
export function checkClient(exchange: Exchange): Stop | undefined {
  const refusal = exchange.settings.get(demand)
  if (!refusal || hasVerifiedClient(exchange)) return undefined
  // A vhost with TLS off may inherit the directive, and Apache then ignores it.
  return tls.tlsSettings(exchange.visit.server).on ? refusal : undefined
}

function pathDirective(name: string, key: Setting<string | null>, help: string): Definition {
  const syntax = name.endsWith('Path') ? 'folder' : 'file-path'
  const taking = value(key, syntax, (word, scope) => namedFile(word, scope).path)
  return { name, ...SERVER, help, guards: true, ...taking }
}

export const clientDirectives: Definition[] = [
  {
    name: 'SSLVerifyClient',
    ...anywhere('AuthConfig'),
    syntax: VERIFY_MODES.join('|'),
    help: "Asks clients for a certificate. In a section, it can only require the handshake's.",
    args: ONE,
    guards: true,
    compile([word = ''], scope) {
      const { settings, source, text } = scope
      const spelled = word.replace(/^off$/i, 'none').replace(/^on$/i, 'require')
      const mode = parseChoice(spelled, VERIFY_MODES)
      const refusal = stop(403, `${text} applies, and no verified certificate was shown.`, source)
      if (mode === 'require' || isServer(scope)) {
        settings.set(demand, mode === 'require' ? refusal : null)
      }
      if (isServer(scope)) return settings.set(tls.verifyMode, mode)
      const why = 'Hostyard asks for a certificate only in the handshake.'
      if (mode !== 'require') return scope.note('no-effect', `${text} has no effect. ${why}`)
      scope.note(
        'fails-closed',
        `${text}: ${why} What it covers answers 403, unless the vhost has SSLVerifyClient optional.`,
      )
    },
  },
  {
    name: 'SSLVerifyDepth',
    ...anywhere('AuthConfig'),
    help: "How many authorities may stand above a client's certificate. The default is 1.",
    ...value(tls.verifyDepth, 'number', (word, scope) => {
      if (!isServer(scope)) throw new Unsupported('Only that of the vhost counts.')
      return parseCount(word)
    }),
  },
  pathDirective('SSLCACertificateFile', tls.authorityFile, 'The authorities to trust for clients.'),
  pathDirective('SSLCACertificatePath', tls.authorityFolder, 'A folder of such authorities.'),
  pathDirective('SSLCARevocationFile', tls.revocationFile, 'The lists of revoked clients.'),
  pathDirective('SSLCARevocationPath', tls.revocationFolder, 'A folder of such lists.'),
  {
    name: 'SSLCARevocationCheck',
    ...SERVER,
    syntax: 'chain|leaf|none',
    help: 'Whether the lists of revoked certificates are used. Every issuer then needs one.',
    args: [1, 2],
    guards: true,
    compile([word], { settings }) {
      settings.set(tls.checksRevocation, parseChoice(word, ['chain', 'leaf', 'none']) !== 'none')
    },
  },
]
