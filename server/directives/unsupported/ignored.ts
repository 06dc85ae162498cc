import { anywhere, type Definition } from '../definition.ts'
import type { Family } from '../family.ts'

const PROCESS = "Hostyard's own flags set up its processes."
const LOGS = "Error logs have Apache's default format."
const LISTING = 'Directory listings have one look.'
const NEGOTIATION = 'Hostyard chooses no file by language or type.'
const LIMITS = "Hostyard's own limits apply."
const OLD = 'Apache 2.4 ignores it too.'
const TUNING = 'It tunes how Apache works, not what it answers.'

/** By module: why the directives have no effect, and their names. */
const IGNORED: [module: string, why: string, names: string][] = [
  [
    'core',
    PROCESS,
    'DefaultRuntimeDir PidFile ScoreBoardFile CoreDumpDirectory Mutex ListenBacklog GracefulShutdownTimeout',
  ],
  [
    'core',
    PROCESS,
    'StartServers ServerLimit ThreadLimit ThreadsPerChild MinSpareThreads MaxSpareThreads MinSpareServers MaxSpareServers',
  ],
  [
    'core',
    PROCESS,
    'MaxRequestWorkers MaxClients MaxConnectionsPerChild MaxRequestsPerChild User Group RLimitCPU RLimitMEM RLimitNPROC',
  ],
  [
    'core',
    TUNING,
    'EnableMMAP EnableSendfile AcceptFilter HostnameLookups ExtendedStatus ContentDigest SendBufferSize ReceiveBufferSize',
  ],
  ['core', "Hostyard's pages and headers name no version.", 'ServerTokens ServerSignature'],
  ['core', OLD, 'NameVirtualHost DefaultType'],
  ['core', LOGS, 'ErrorLogFormat'],
  ['core', LIMITS, 'LimitXMLRequestBody MaxRanges HttpProtocolOptions'],
  ['core', 'Variables are filled in on import.', 'Define UnDefine'],
  [
    'mod_cgid',
    "The flags of serve limit CGI, and scripts' errors go to the error log.",
    'ScriptSock ScriptLog ScriptLogBuffer ScriptLogLength CGIDScriptTimeout CGIScriptTimeout',
  ],
  ['mod_http2', LIMITS, 'H2MaxSessionStreams H2StreamMaxMemSize H2WindowSize'],
  ['mod_http2', 'HTTP/2 is chosen by ALPN alone, and pushes nothing.', 'H2Direct H2Upgrade H2Push'],
  ['core', 'Request bodies pass through no filter.', 'SetInputFilter'],

  ['mod_log_config', 'Logs are always written in batches.', 'BufferedLogs'],
  [
    'mod_autoindex',
    LISTING,
    'IndexOptions IndexOrderDefault IndexStyleSheet IndexHeadInsert IndexIgnoreReset HeaderName ReadmeName DefaultIcon',
  ],
  [
    'mod_autoindex',
    LISTING,
    'AddIcon AddIconByType AddIconByEncoding AddAlt AddAltByType AddAltByEncoding AddDescription',
  ],
  ['mod_negotiation', NEGOTIATION, 'LanguagePriority ForceLanguagePriority CacheNegotiatedDocs'],
  ['mod_mime', NEGOTIATION, 'MultiviewsMatch DefaultLanguage'],
  ['mod_mime', 'Request bodies pass through no filter.', 'AddInputFilter RemoveInputFilter'],
  ['mod_mime_magic', 'Types come from extensions alone.', 'MIMEMagicFile'],
  ['mod_dir', 'An index is always sent in place.', 'DirectoryIndexRedirect DirectoryCheckHandler'],
  [
    'mod_deflate',
    TUNING,
    'DeflateCompressionLevel DeflateBufferSize DeflateMemLevel DeflateWindowSize DeflateFilterNote DeflateAlterETag',
  ],
  [
    'mod_brotli',
    TUNING,
    'BrotliCompressionQuality BrotliCompressionWindow BrotliFilterNote BrotliAlterETag',
  ],
  [
    'mod_filter',
    'Use AddOutputFilterByType.',
    'FilterDeclare FilterProvider FilterChain FilterProtocol',
  ],
  ['mod_env', "Hostyard's own environment is never passed on.", 'PassEnv'],
  ['mod_auth_basic', 'Passwords come from AuthUserFile alone.', 'AuthBasicAuthoritative'],
  ['mod_auth_basic', 'Use RequestHeader set Authorization.', 'AuthBasicFake'],
  ['core', "Apache's default applies.", 'QualifyRedirectURL Protocol'],
  ['mod_alias', "Apache's default applies.", 'RedirectRelative AliasPreservePath'],
  ['mod_userdir', 'Use AliasMatch.', 'UserDir'],
  ['mod_speling', 'A URL must be spelled as its file is.', 'CheckSpelling CheckCaseOnly'],
  ['mod_substitute', 'Bodies are sent as they are.', 'Substitute'],
  [
    'mod_proxy',
    TUNING,
    'ProxyIOBufferSize ProxyReceiveBufferSize ProxyStatus Proxy100Continue BalancerGrowth BalancerPersist',
  ],
  [
    'mod_cache',
    'Concurrent misses always share one fetch, with no lock file.',
    'CacheLock CacheLockPath',
  ],
  ['mod_cache', 'Cache-Status gives the details.', 'CacheDetailHeader'],
  ['mod_cache', "A vhost's cache is its own.", 'CacheKeyBaseURL'],
  ['mod_cache_disk', TUNING, 'CacheDirLevels CacheDirLength CacheReadSize CacheReadTime'],
  ['mod_ssl', "Node's defaults apply.", 'SSLProxyProtocol SSLProxyCipherSuite SSLProxyVerifyDepth'],
  ['mod_ssl', "Node's defaults apply.", 'SSLOpenSSLConfCmd SSLCompression SSLRandomSeed'],
  ['mod_ssl', 'Sessions resume by tickets alone.', 'SSLSessionCache SSLSessionCacheTimeout'],
  ['mod_ssl', 'A key must have no passphrase.', 'SSLPassPhraseDialog'],
  ['mod_ssl', 'Hostyard staples no OCSP response.', 'SSLUseStapling SSLStaplingCache'],
  [
    'mod_wsgi',
    "Hostyard doesn't run Python.",
    'WSGIDaemonProcess WSGIProcessGroup WSGIApplicationGroup WSGIImportScript WSGIPassAuthorization',
  ],
]

function ignoredDirective(name: string, why: string): Definition {
  return {
    name,
    ...anywhere(),
    syntax: '…',
    help: why,
    args: [0, Infinity],
    support: 'ignored',
    needs: ([first]) => (first?.startsWith('shmcb:') ? ['mod_socache_shmcb'] : []),
    compile(_, scope) {
      scope.note('no-effect', `${name} has no effect. ${why}`)
    },
  }
}

/** Directives that are known to be safe to ignore. */
export const ignored: Family[] = IGNORED.map(([module, why, names]) => ({
  module,
  directives: names.split(' ').map((name) => ignoredDirective(name, why)),
}))
