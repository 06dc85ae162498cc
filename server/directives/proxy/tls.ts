import { toText } from '../bytes.ts'
import { choice, flag, NOT_HTACCESS, value, type Definition } from '../definition.ts'
import type { Family } from '../family.ts'
import { setting, type Setting, type Settings } from '../settings.ts'
import type { UpstreamTls } from './upstream.ts'

const engine = setting(false)
const verify = setting<'none' | 'optional' | 'require' | 'optional_no_ca'>('require')
const peerName = setting(true)
const peerCommonName = setting(true)
const peerDates = setting(true)
const authorityFile = setting<string | null>(null)
const authorityFolder = setting<string | null>(null)
const revocationFile = setting<string | null>(null)
const revocationCheck = setting(false)
const identityFile = setting<string | null>(null)

/** Null while `SSLProxyEngine` is off. */
export function upstreamTls(settings: Settings): UpstreamTls | null {
  if (!settings.get(engine)) return null
  // Either directive turns both checks off, unless the other is turned on by name.
  const names = [peerName, peerCommonName].filter((key) => settings.has(key))
  return {
    checksIssuer: ['require', 'optional'].includes(settings.get(verify)),
    checksName: names.length === 0 || names.some((key) => settings.get(key)),
    checksDates: settings.get(peerDates),
    authorityFile: settings.get(authorityFile),
    authorityFolder: settings.get(authorityFolder),
    revocationFile: settings.get(revocationCheck) ? settings.get(revocationFile) : null,
    identityFile: settings.get(identityFile),
  }
}

function path(key: Setting<string | null>, syntax = 'file-path') {
  return value(key, syntax, (word, scope) => toText(scope.resolvePath(word)))
}

type Taking = Pick<Definition, 'syntax' | 'args' | 'compile'>

const DIRECTIVES: [name: string, help: string, taking: Taking][] = [
  ['Engine', 'Allows HTTPS to upstreams.', flag(engine)],
  [
    'Verify',
    "Whether an upstream's certificate must come from a trusted authority. It must by default.",
    choice(verify, ['none', 'optional', 'require', 'optional_no_ca']),
  ],
  ['CheckPeerName', "Whether an upstream's certificate must bear its name.", flag(peerName)],
  ['CheckPeerCN', 'An older form of SSLProxyCheckPeerName.', flag(peerCommonName)],
  ['CheckPeerExpire', "Whether an upstream's certificate must be in date.", flag(peerDates)],
  ['CACertificateFile', 'The authorities to trust for upstreams.', path(authorityFile)],
  [
    'CACertificatePath',
    'A folder of authorities to trust for upstreams.',
    path(authorityFolder, 'folder'),
  ],
  ['CARevocationFile', 'The lists of revoked certificates, for upstreams.', path(revocationFile)],
  [
    'CARevocationCheck',
    'Whether SSLProxyCARevocationFile is used.',
    {
      syntax: 'chain|leaf|none',
      args: [1, 2],
      compile([mode], { settings }) {
        settings.set(revocationCheck, mode?.toLowerCase() !== 'none')
      },
    },
  ],
  ['MachineCertificateFile', 'The certificate and key to show to upstreams.', path(identityFile)],
]

export const proxyTls: Family = {
  module: 'mod_ssl',
  directives: DIRECTIVES.map(([name, help, taking]) => ({
    name: `SSLProxy${name}`,
    ...NOT_HTACCESS,
    help,
    ...taking,
  })),
}
