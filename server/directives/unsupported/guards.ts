import { closeScope, failClosed } from '../closed.ts'
import { anywhere, type Definition } from '../definition.ts'
import type { Family } from '../family.ts'

/** By module: the status, why, and the directives. Each is harmless with the argument `Off`. */
const GUARDS: [module: string, status: 403 | 503, why: string, names: string][] = [
  ['mod_ssl', 403, 'Use Require expr.', 'SSLRequire'],
  ['mod_ssl', 403, 'Use SSLCARevocationFile.', 'SSLOCSPEnable'],
  [
    'mod_remoteip',
    403,
    'List the proxies with RemoteIPInternalProxy or RemoteIPTrustedProxy.',
    'RemoteIPInternalProxyList RemoteIPTrustedProxyList RemoteIPProxyProtocol',
  ],
  ['mod_allowmethods', 403, 'Use Require method.', 'AllowMethods'],
  ['mod_security2', 403, "Hostyard doesn't run ModSecurity's rules.", 'SecRuleEngine'],
  ['mod_actions', 503, "Hostyard doesn't hand files to scripts.", 'Action Script'],
  ['mod_include', 503, "Hostyard doesn't run server-side includes.", 'XBitHack'],
  ['mod_dav', 503, "Hostyard doesn't speak WebDAV.", 'Dav'],
  ['mod_jk', 503, 'Use ProxyPass with an HTTP upstream.', 'JkMount JkMountFile'],
]

const HARMLESS_ARGUMENT = /^(off|none|detectiononly|reset)$/i

function guard(name: string, status: 403 | 503, why: string): Definition {
  return {
    name,
    ...anywhere(),
    syntax: '…',
    help: why,
    args: [0, Infinity],
    guards: true,
    support: 'closed',
    compile([first = ''], scope) {
      if (HARMLESS_ARGUMENT.test(first)) scope.note('no-effect', `${scope.text} has no effect.`)
      else closeScope(scope, failClosed(scope, status, why))
    },
  }
}

/** Directives that guard access or run scripts, and that Hostyard can't honour. */
export const guards: Family[] = GUARDS.map(([module, status, why, names]) => ({
  module,
  directives: names.split(' ').map((name) => guard(name, status, why)),
}))

/**
 * Unknown directives that look as if they guard or run something. Most access modules need no
 * entry: they act through `AuthType`, `Require` or a handler, which fail closed by themselves.
 */
export const UNKNOWN_GUARD =
  /^(Passenger(Enabled|AppRoot|AppType|BaseURI|StartupFile|AppEnv)|(Rails|Rack)(BaseURI|Env)|(Perl|Python)\w*Handler|Lua(Hook|Map)\w+|WSGI(Access|Auth\w+)Script|FastCgi\w*Server|suPHP_Engine|VirtualScriptAlias(IP)?|Shib(Require|Request)\w+|MellonEnable|CosignProtected|Auth\w*(Enabled?|Require\w*))$/i
