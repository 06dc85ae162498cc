import { toText } from '../bytes.ts'
import {
  choice,
  flag,
  MAIN,
  MANY,
  ONE,
  parseChoice,
  SERVER,
  value,
  type Definition,
  type Scope,
} from '../definition.ts'
import { Unsupported } from '../errors.ts'
import type { Setting } from '../settings.ts'
import { cipherOption, isUsable, parseVersions } from './ciphers.ts'
import type { NamedFile } from './session.ts'
import * as tls from './settings.ts'

export function namedFile(word: string, scope: Scope): NamedFile {
  if (word.startsWith('pkcs11:')) throw new Unsupported('Hostyard reads keys from files alone.')
  return { path: toText(scope.resolvePath(word)), source: scope.source }
}

function oneMoreFile(key: Setting<NamedFile[]>): Pick<Definition, 'syntax' | 'args' | 'compile'> {
  return {
    syntax: 'file-path',
    args: ONE,
    compile: ([word = ''], scope) => scope.settings.append(key, namedFile(word, scope)),
  }
}

/** The directives that shape a handshake, but for those about a client's certificate. */
export const handshakeDirectives: Definition[] = [
  {
    name: 'SSLEngine',
    ...SERVER,
    help: 'Serves this vhost over TLS. An address speaks TLS if its primary vhost does.',
    guards: true,
    ...value(tls.engine, 'On|Off', (word, { source }) => {
      const mode = parseChoice(word, ['On', 'Off', 'Optional'])
      if (mode === 'Optional') throw new Unsupported("Hostyard doesn't upgrade HTTP to TLS.")
      return { on: mode === 'On', source }
    }),
  },
  {
    name: 'SSLCertificateFile',
    ...SERVER,
    help: 'The certificate, followed by its chain. Repeat it for a second kind of key.',
    ...oneMoreFile(tls.certificateFiles),
  },
  {
    name: 'SSLCertificateKeyFile',
    ...SERVER,
    help: "The certificate's private key, with no passphrase.",
    ...oneMoreFile(tls.keyFiles),
  },
  {
    name: 'SSLCertificateChainFile',
    ...SERVER,
    help: "The chain, where the certificate's own file lacks it.",
    ...value(tls.chainFile, 'file-path', namedFile),
  },
  {
    name: 'SSLProtocol',
    ...SERVER,
    syntax: '[+|-]version …',
    help: 'The versions of TLS to speak. The default is TLSv1.2 and TLSv1.3.',
    args: MANY,
    compile: (words, { settings }) => settings.set(tls.versions, parseVersions(words)),
  },
  {
    name: 'SSLCipherSuite',
    contexts: ['server', 'vhost', 'directory', 'htaccess'],
    overrides: ['AuthConfig'],
    syntax: '[SSL|TLSv1.3] cipher-list',
    help: "The ciphers to accept, in OpenSSL's notation.",
    args: [1, 2],
    compile(words, { settings, context }) {
      if (context !== 'server' && context !== 'vhost') {
        throw new Unsupported('Ciphers are agreed once, in the handshake.')
      }
      const protocol = words.length > 1 ? parseChoice(words[0], ['SSL', 'TLSv1.3']) : 'SSL'
      const list = words.at(-1) ?? ''
      if (!isUsable(protocol === 'SSL' ? cipherOption(list, null) : cipherOption(null, list))) {
        throw new Unsupported('It names no cipher that this OpenSSL has.')
      }
      settings.set(protocol === 'SSL' ? tls.ciphers : tls.suites, list)
    },
  },
  {
    name: 'SSLHonorCipherOrder',
    ...SERVER,
    help: "Picks a cipher by the server's order, and not by the client's.",
    ...flag(tls.honorsCipherOrder),
  },
  {
    name: 'SSLSessionTickets',
    ...SERVER,
    help: 'Lets a client that comes back skip most of the handshake.',
    ...flag(tls.tickets),
  },
  {
    name: 'SSLStrictSNIVHostCheck',
    ...SERVER,
    help: 'Refuses clients that send no name by SNI.',
    ...flag(tls.needsSni),
  },
  {
    name: 'SSLVHostSNIPolicy',
    ...MAIN,
    help: "How far the vhost of a Host may differ from the handshake's before the answer is 421.",
    ...choice(tls.sniPolicy, tls.SNI_POLICIES),
  },
]
